// Queries on a mesh: its bounds, some of its faces, and ray casting.
import type { MeshChunk, Point } from "@manyview/part";
import { Box3, type Plane, type Ray, Triangle, Vector3 } from "three";
import type { FaceHit } from "../ui-state.ts";

export type Face = MeshChunk["faces"][number];

/** In mm. A point this near a triangle is on it: mesh coordinates are only float32. */
const ON_FACE_TOLERANCE = 1e-3;

const NO_NUMBERS = new Float32Array();
const boxes = new WeakMap<MeshChunk, Box3>();

function boxOf(chunk: MeshChunk): Box3 {
  const box = boxes.get(chunk) ?? new Box3().setFromArray(chunk.positions);
  boxes.set(chunk, box);
  return box;
}

export const boundsOf = (chunks: readonly MeshChunk[]): Box3 =>
  chunks.reduce((all, chunk) => all.union(boxOf(chunk)), new Box3());

export const nameOf = ({ feature, face }: Face): string => `${feature}.${face}`;

/** One chunk, without edges, for each run of triangles whose face is wanted. */
export function facesOf(chunks: readonly MeshChunk[], wanted: (face: Face) => boolean): MeshChunk[] {
  return chunks.flatMap(({ id, positions, normals, faces }) => {
    let end = 0;
    return faces.flatMap((face) => {
      const start = end;
      end += 9 * face.triangles;
      if (!wanted(face)) return [];
      return {
        id,
        positions: positions.subarray(start, end),
        normals: normals.subarray(start, end),
        faces: [face],
        edges: NO_NUMBERS,
      };
    });
  });
}

function* trianglesOf({ positions }: MeshChunk): Generator<Triangle> {
  const triangle = new Triangle();
  for (let at = 0; at < positions.length; at += 9) {
    triangle.a.fromArray(positions, at);
    triangle.b.fromArray(positions, at + 3);
    triangle.c.fromArray(positions, at + 6);
    yield triangle;
  }
}

const hitOn = (face: Face, point: Vector3): FaceHit => ({
  face: nameOf(face),
  surface: face.surface,
  point: point.toArray(),
});

/** The nearest face that the ray hits from outside. What a section has cut away is ignored. */
export function raycast(chunks: readonly MeshChunk[], ray: Ray, section?: Plane): FaceHit | undefined {
  let nearest: { distance: number; hit: FaceHit | undefined } = { distance: Infinity, hit: undefined };
  const [point, normal] = [new Vector3(), new Vector3()];
  for (const run of facesOf(
    chunks.filter((chunk) => ray.intersectsBox(boxOf(chunk))),
    () => true,
  ))
    for (const triangle of trianglesOf(run)) {
      if (!ray.intersectTriangle(triangle.a, triangle.b, triangle.c, !section, point)) continue;
      const [distance, [face]] = [point.distanceTo(ray.origin), run.faces];
      if (!face || distance >= nearest.distance || (section && section.distanceToPoint(point) < 0)) continue;
      // A ray that hits a face from inside has passed through the section's cap, which hides that face.
      nearest = {
        distance,
        hit: triangle.getNormal(normal).dot(ray.direction) < 0 ? hitOn(face, point) : undefined,
      };
    }
  return nearest.hit;
}

/**
 * A point for a face that is picked by name: its centre, or the centre of its largest triangle if that is off the face.
 */
export function middleOf(chunks: readonly MeshChunk[], name: string): FaceHit | undefined {
  const runs = facesOf(chunks, (face) => nameOf(face) === name);
  const [middle, fallback, point] = [boundsOf(runs).getCenter(new Vector3()), new Vector3(), new Vector3()];
  let [largest, gap] = [0, Infinity];
  for (const run of runs)
    for (const triangle of trianglesOf(run)) {
      gap = Math.min(gap, triangle.closestPointToPoint(middle, point).distanceTo(middle));
      if (triangle.getArea() <= largest) continue;
      largest = triangle.getArea();
      triangle.getMidpoint(fallback);
    }
  const face = runs[0]?.faces[0];
  return face && hitOn(face, gap < ON_FACE_TOLERANCE ? middle : fallback);
}

export function shifted(chunk: MeshChunk, by: Point): MeshChunk {
  const move = (numbers: Float32Array): Float32Array =>
    numbers.map((value, index) => value + by[(index % 3) as 0 | 1 | 2]);
  return { ...chunk, positions: move(chunk.positions), edges: move(chunk.edges) };
}

/** A chunk that is only the twelve edges of a box. */
export function wireBox({ min, max }: { min: Point; max: Point }): MeshChunk {
  const corner = (bits: number): number[] => ([0, 1, 2] as const).map((axis) => (bits & (1 << axis) ? max : min)[axis]);
  const edges = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((bits) =>
    [1, 2, 4].flatMap((bit) => (bits & bit ? [] : [...corner(bits), ...corner(bits | bit)])),
  );
  return { id: "", positions: NO_NUMBERS, normals: NO_NUMBERS, faces: [], edges: Float32Array.from(edges) };
}
