// The groove of a modelled thread, as a solid: the ring between its crest and its root, less the imported solid.
// What else cuts through that ring, such as a chamfer, a flat or a cross hole, is no part of the groove.
import {
  anticlockwise,
  type Bounds,
  boundsOf,
  box,
  CHORD_TOLERANCE,
  type Cylinder,
  centreOf,
  clip,
  coincide,
  cylinder,
  distance,
  distinct,
  type Extent,
  edgesOf,
  type Frame,
  faceSameWay,
  frameOf,
  isRevolved,
  item,
  type Mesh,
  normalAt,
  type Plane,
  type Polygon,
  type Primitive,
  parallel,
  perAxis,
  plane,
  projectOnto,
  RESOLUTION,
  type Surface,
  signedDistance,
  toLocal,
  toWorld,
  type Vec3,
} from "@manyview/geometry";
import { cornersOfFaces, isOnAxis, type Range, rangeOf } from "./helical-faces.ts";
import { HELIX_TOLERANCE, polarRun } from "./helix.ts";
import type { ModelledThread } from "./recognise.ts";

/** The ring reaches this far past the root, into the material, so that the root's facets lie within it. */
const ROOT_MARGIN = 4 * CHORD_TOLERANCE;

/** The faces on one surface that meet the thread. */
interface Neighbour {
  readonly surface: Surface;
  readonly faces: readonly number[];
  /** Whether all of the thread lies behind the surface. */
  readonly bounds: boolean;
}

function neighboursOf({ solid, faces: { neighbours } }: ModelledThread, corners: readonly Vec3[]): Neighbour[] {
  const surfaceOf = (face: number): Surface => item(solid.faces, face).surface;
  const same = (a: Surface, b: Surface): boolean => coincide(a, b) && faceSameWay(a, b);
  return distinct(neighbours.map(surfaceOf), same).map((surface) => ({
    surface,
    faces: neighbours.filter((face) => same(surfaceOf(face), surface)),
    bounds: corners.every((corner) => signedDistance(surface, corner) < HELIX_TOLERANCE),
  }));
}

const isTurned = (frame: Frame, surface: Surface): boolean =>
  isRevolved(surface)
    ? isOnAxis(frame, surface.point, surface.axis)
    : surface.kind === "plane" && parallel(surface.normal, frame.axes[2]);

function ringRadiiOf({ side, crestRadius, faces: { radii } }: ModelledThread): Range {
  return side === "inside" ? [crestRadius, radii[1] + ROOT_MARGIN] : [Math.max(0, radii[0] - ROOT_MARGIN), crestRadius];
}

/** It ends on the chamfers and the end faces that the thread runs out in. */
function ringOf(thread: ModelledThread, neighbours: readonly Neighbour[]): Primitive {
  const { frame, levels } = thread.faces;
  const [inner, outer] = ringRadiiOf(thread);
  const corners: Vec3[] = [
    [inner, 0, levels[0]],
    [outer, 0, levels[0]],
    [outer, 0, levels[1]],
    [inner, 0, levels[1]],
  ];
  let section: Polygon = corners.map((corner) => toWorld(frame, corner));
  for (const { surface, faces, bounds } of neighbours) {
    if (!bounds || surface.kind !== "cone" || !isTurned(frame, surface)) continue;
    const { radius, z } = item(polarRun(frame, cornersOfFaces(thread.solid, faces)), 0);
    const near = projectOnto(surface, toWorld(frame, [radius, 0, z]));
    section = clip(section, plane(near, normalAt(surface, near)));
  }
  const profile = edgesOf(section)
    .filter(([from, to]) => distance(from, to) > RESOLUTION)
    .map(([from], index) => {
      const [radius, , z] = toLocal(frame, from);
      return { face: `ring${index + 1}`, from: [radius, z] as const };
    });
  return { kind: "revolution", frame, profile: anticlockwise(profile) };
}

/** A hole through the thread. It is made longer by `reach`, to pass through the whole ring. */
function roomIn(surface: Cylinder, own: readonly Vec3[], corners: readonly Vec3[], reach: number): Primitive[] {
  const frame = frameOf(surface.point, surface.axis);
  const [low, high] = rangeOf(own.map((point) => toLocal(frame, point)[2]));
  const struck = corners
    .filter((corner) => signedDistance(surface, corner) > HELIX_TOLERANCE)
    .map((corner) => toLocal(frame, corner)[2]);
  const isFree = (from: number, to: number): boolean => !struck.some((z) => z > from && z < to);
  if (!isFree(low, high)) return [];
  return [
    cylinder(
      frame,
      surface.radius,
      isFree(low - reach, low) ? low - reach : low,
      isFree(high, high + reach) ? high + reach : high,
    ),
  ];
}

/** The box in front of a flat or the wall of a slot. It is made wider by `reach`, on each side where no thread is. */
function roomBefore(
  surface: Plane,
  own: readonly Vec3[],
  corners: readonly Vec3[],
  axis: Vec3,
  reach: number,
): Primitive[] {
  const frame = frameOf(surface.point, surface.normal, axis);
  const ahead = corners.map((corner) => toLocal(frame, corner)).filter(([, , z]) => z > HELIX_TOLERANCE);
  const heightOver = ({ min, max }: Bounds): number =>
    ahead
      .filter((corner) =>
        ([0, 1] as const).every((i) => corner[i] > min[i] + HELIX_TOLERANCE && corner[i] < max[i] - HELIX_TOLERANCE),
      )
      .reduce((least, [, , z]) => Math.min(least, z), reach);
  let base = boundsOf(own.map((point) => toLocal(frame, point)));
  const height = heightOver(base);
  for (const side of [0, 1])
    for (const [end, by] of [
      ["min", -reach],
      ["max", reach],
    ] as const) {
      const wider = { ...base, [end]: perAxis((i) => base[end][i] + (i === side ? by : 0)) };
      if (heightOver(wider) > height - HELIX_TOLERANCE) base = wider;
    }
  return [box(frame, { min: [base.min[0], base.min[1], 0], max: [base.max[0], base.max[1], height] })];
}

/** The face at which a groove stops lies wholly in the ring. A slot's wall goes on beyond it. */
function leavesRing(thread: ModelledThread, faces: readonly number[]): boolean {
  const { solid } = thread;
  const [inner, outer] = ringRadiiOf(thread);
  const centres = faces.flatMap((face) =>
    item(solid.faces, face).triangles.map((corners) => centreOf(corners.map((index) => item(solid.points, index)))),
  );
  return polarRun(thread.faces.frame, centres).some(
    ({ radius }) => radius < inner - ROOT_MARGIN || radius > outer + ROOT_MARGIN,
  );
}

/** `mesh` is the imported solid in which the thread was found. */
export function grooveOf(thread: ModelledThread, mesh: Mesh): Extent {
  const { frame, splines, radii, levels } = thread.faces;
  const corners = cornersOfFaces(thread.solid, splines);
  const neighbours = neighboursOf(thread, corners);
  const rooms = neighbours.flatMap(({ surface, faces, bounds }) => {
    if (isTurned(frame, surface)) return [];
    const own = cornersOfFaces(thread.solid, faces);
    if (surface.kind === "cylinder" && !surface.convex)
      return roomIn(surface, own, corners, radii[1] - radii[0] + ROOT_MARGIN);
    return surface.kind === "plane" && (bounds || leavesRing(thread, faces))
      ? roomBefore(surface, own, corners, frame.axes[2], 2 * radii[1] + levels[1] - levels[0])
      : [];
  });
  const primitives = [ringOf(thread, neighbours), mesh, ...rooms];
  return { primitives, terms: [{ inside: [0], outside: [...primitives.keys()].slice(1) }] };
}

/** Whether some points all lie in the ring of a thread, or as near to it as facets may. */
export function liesIn(thread: ModelledThread, points: readonly Vec3[]): boolean {
  const { frame, levels } = thread.faces;
  const isNear = (value: number, [low, high]: Range): boolean =>
    value > low - ROOT_MARGIN && value < high + ROOT_MARGIN;
  return polarRun(frame, points).every(({ radius, z }) => isNear(radius, ringRadiiOf(thread)) && isNear(z, levels));
}
