// The borders of an imported solid's spline faces. Their points lie on the true edges, however coarse the mesh is.
import { getOrCreate, item, type MeshSolid } from "@manyview/geometry";

/** A run of points along which two faces meet. Points and faces are given by their indices. */
export interface Border {
  readonly faces: readonly [number, number];
  readonly points: readonly number[];
}

/** Joins edges, given as the end of the one that starts at each point, into runs. */
function runsOf(next: Map<number, number>): number[][] {
  const ends = new Set(next.values());
  const starts = [...next.keys()].sort((a, b) => Number(ends.has(a)) - Number(ends.has(b)));
  return starts.flatMap((start) => {
    const run = [start];
    for (const from of run) {
      const to = next.get(from);
      if (next.delete(from) && to !== undefined) run.push(to);
    }
    return run.length > 1 ? [run] : [];
  });
}

export function splineBordersOf({ points, faces }: MeshSolid): Border[] {
  const isSpline = (face: number): boolean => item(faces, face).surface.kind === "free";
  if (!faces.some((_, face) => isSpline(face))) return [];
  const owners = new Map<number, number>();
  const pairs = new Map<number, { faces: [number, number]; next: Map<number, number> }>();
  for (const [face, { triangles }] of faces.entries())
    for (const triangle of triangles)
      for (const [corner, from] of triangle.entries()) {
        const to = item(triangle, (corner + 1) % 3);
        const other = owners.get(to * points.length + from);
        owners.set(from * points.length + to, face);
        if (other === undefined || other === face || !(isSpline(face) || isSpline(other))) continue;
        getOrCreate(pairs, other * faces.length + face, () => ({
          faces: [other, face] as [number, number],
          next: new Map<number, number>(),
        })).next.set(from, to);
      }
  return [...pairs.values()].flatMap((pair) => runsOf(pair.next).map((run) => ({ faces: pair.faces, points: run })));
}
