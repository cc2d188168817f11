// Orients the triangles of a closed mesh outward, and splits the mesh into bodies.
import {
  AXES,
  areaOf,
  type Bounds,
  boundsOf,
  boundsOverlap,
  cross,
  dot,
  getOrCreate,
  item,
  maxBy,
  norm,
  subtract,
  sum,
  TOLERANCE,
  type Triangle,
  type Vec3,
} from "@manyview/geometry";
import { edgeKey, edgesAround, indicesIn, positionsOf, reversed, volumeWithin } from "../boundary/boundary.ts";
import type { WeldedMesh } from "./weld.ts";

export interface Body {
  readonly triangles: readonly Triangle[];
  /** How many of the triangles faced inward in the file. */
  readonly flipped: number;
}

/**
 * The connected sets of triangles, each with a consistent orientation. An edge with more than two triangles connects
 * none of them.
 */
function shellsOf(triangles: readonly Triangle[]): Triangle[][] {
  const byEdge = new Map<number, number[]>();
  const along = (a: number, b: number): number[] =>
    getOrCreate(byEdge, edgeKey(Math.min(a, b), Math.max(a, b)), () => []);
  for (const [index, triangle] of triangles.entries())
    for (const [from, to] of edgesAround(triangle)) along(from, to).push(index);

  const seen = new Uint8Array(triangles.length);
  return triangles.flatMap((start, first) => {
    if (seen[first]) return [];
    seen[first] = 1;
    const shell = [start];
    for (const triangle of shell)
      for (const [from, to] of edgesAround(triangle)) {
        const sharing = along(from, to);
        const index = sharing.length === 2 ? sharing.find((each) => !seen[each]) : undefined;
        if (index === undefined) continue;
        seen[index] = 1;
        const next = item(triangles, index);
        shell.push(next[(next.indexOf(from) + 1) % 3] === to ? reversed(next) : next);
      }
    return [shell];
  });
}

/** By the solid angle that the shell fills, seen from the point (Van Oosterom and Strackee). */
function encloses(points: readonly Vec3[], shell: readonly Triangle[], point: Vec3): boolean {
  const halfAngles = sum(shell, (triangle) => {
    const rayTo = (corner: 0 | 1 | 2): Vec3 => subtract(item(points, triangle[corner]), point);
    const [a, b, c] = [rayTo(0), rayTo(1), rayTo(2)];
    const spread = norm(a) * norm(b) * norm(c) + dot(a, b) * norm(c) + dot(b, c) * norm(a) + dot(c, a) * norm(b);
    return Math.atan2(dot(a, cross(b, c)), spread);
  });
  return Math.abs(halfAngles) > Math.PI;
}

/** The largest comes first. A shell inside a body is a cavity of that body. A shell without volume is dropped. */
export function bodiesOf({ points, triangles }: WeldedMesh): Body[] {
  const shells = shellsOf(triangles)
    .map((shell) => ({
      shell,
      volume: volumeWithin(points, shell),
      bounds: boundsOf(positionsOf(points, indicesIn(shell))),
    }))
    .filter(
      ({ shell, volume }) => Math.abs(volume) > TOLERANCE * sum(shell, (each) => areaOf(positionsOf(points, each))),
    )
    .sort((a, b) => Math.abs(b.volume) - Math.abs(a.volume));

  const given = new Set(triangles);
  const bodies: { triangles: Triangle[]; flipped: number; bounds: Bounds }[] = [];
  for (const { shell, volume, bounds } of shells) {
    const probes = AXES.flatMap((axis) =>
      [1, -1].flatMap((sense) => maxBy(shell, (each) => sense * item(points, each[0])[axis])?.slice(0, 1) ?? []),
    );
    const host = bodies.find(
      (body) =>
        boundsOverlap(body.bounds, bounds) &&
        probes.every((probe) => encloses(points, body.triangles, item(points, probe))),
    );
    const backward = volume < 0 !== (host !== undefined);
    const body = host ?? item(bodies, bodies.push({ triangles: [], flipped: 0, bounds }) - 1);
    body.triangles = body.triangles.concat(backward ? shell.map(reversed) : shell);
    body.flipped += sum(shell, (triangle) => Number(given.has(triangle) === backward));
  }
  return bodies;
}
