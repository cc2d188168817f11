// The little linear algebra that fitting needs.
import { AXES, cross, dot, item, maxBy, norm, perAxis, sum, unit, type Vec3 } from "@manyview/geometry";

/** Squaring a matrix this often raises it to the power 256, which leaves only its dominant eigenvector. */
const SQUARINGS = 8;

/** The x that minimises |rows · x - targets|. `damping` keeps an unknown small if the rows do not determine it. */
export function leastSquares(rows: readonly (readonly number[])[], targets: readonly number[], damping = 0): number[] {
  const size = item(rows, 0).length;
  const system = Array.from({ length: size }, () => new Float64Array(size + 1));
  for (const [index, row] of rows.entries())
    for (let i = 0; i < size; i++) {
      const [line, factor] = [item(system, i), item(row, i)];
      for (let j = 0; j < size; j++) line[j] = item(line, j) + factor * item(row, j);
      line[size] = item(line, size) + factor * item(targets, index);
    }
  for (const [i, line] of system.entries()) line[i] = item(line, i) + damping;
  // The normal equations are positive definite, so elimination needs no pivoting.
  for (const [i, pivot] of system.entries())
    for (const line of system) {
      const factor = line === pivot ? 0 : item(line, i) / item(pivot, i);
      for (let j = i; j <= size; j++) line[j] = item(line, j) - factor * item(pivot, j);
    }
  return system.map((line, i) => item(line, size) / item(line, i));
}

/**
 * The direction in which some vectors extend least: the eigenvector of their second moments with the smallest
 * eigenvalue.
 */
export function leastVarianceDirection(vectors: readonly Vec3[]): Vec3 {
  const row = (i: number): Vec3 => perAxis((j) => sum(vectors, (vector) => item(vector, i) * vector[j]));
  const [a, b, c] = [row(0), row(1), row(2)];
  // The adjugate has the same eigenvectors in the opposite order, so the wanted one is dominant there.
  let matrix = [cross(b, c), cross(c, a), cross(a, b)];
  for (let round = 0; round < SQUARINGS; round++) {
    const rows = matrix;
    const trace = sum(AXES, (axis) => item(rows, axis)[axis]);
    matrix = rows.map((each) => perAxis((axis) => dot(each, item(rows, axis)) / trace / trace));
  }
  return unit(maxBy(matrix, norm) ?? [0, 0, 1]);
}
