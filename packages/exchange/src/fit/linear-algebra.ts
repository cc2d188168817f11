// The little linear algebra that fitting needs.
import { AXES, cross, dot, item, maxBy, norm, perAxis, sum, unit, type Vec3 } from "@manyview/geometry";

/** The x that makes each row times x nearest its target. `damping` keeps small what the rows leave free. */
export function leastSquares(rows: readonly (readonly number[])[], targets: readonly number[], damping = 0): number[] {
  const size = item(rows, 0).length;
  const system = Array.from({ length: size }, () => new Float64Array(size + 1));
  for (const [index, row] of rows.entries())
    for (let i = 0; i < size; i++) {
      const [line, factor] = [item(system, i), row[i] ?? 0];
      for (let j = 0; j < size; j++) line[j] = (line[j] ?? 0) + factor * (row[j] ?? 0);
      line[size] = (line[size] ?? 0) + factor * (targets[index] ?? 0);
    }
  for (const [i, line] of system.entries()) line[i] = item(line, i) + damping;
  // The normal equations are positive definite, so elimination needs no pivoting.
  for (const [i, pivot] of system.entries())
    for (const line of system) {
      const factor = line === pivot ? 0 : item(line, i) / item(pivot, i);
      for (let j = i; j <= size; j++) line[j] = (line[j] ?? 0) - factor * (pivot[j] ?? 0);
    }
  return system.map((line, i) => item(line, size) / item(line, i));
}

/** The direction along which some vectors have least: the least eigenvector of their second moments. */
export function leastVarianceDirection(vectors: readonly Vec3[]): Vec3 {
  const row = (i: number): Vec3 => perAxis((j) => sum(vectors, (vector) => item(vector, i) * vector[j]));
  const [a, b, c] = [row(0), row(1), row(2)];
  // The adjugate has the same eigenvectors in the opposite order, and squaring it leaves only its greatest.
  let matrix = [cross(b, c), cross(c, a), cross(a, b)];
  for (let round = 0; round < 8; round++) {
    const rows = matrix;
    const trace = sum(AXES, (axis) => item(rows, axis)[axis]);
    matrix = rows.map((each) => perAxis((axis) => dot(each, item(rows, axis)) / trace / trace));
  }
  return unit(maxBy(matrix, norm) ?? [0, 0, 1]);
}
