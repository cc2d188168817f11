// Recognises the faces of fillets and chamfers. Each runs along the edge in which its two supports would meet.
import {
  ANGLE_TOLERANCE,
  areaOf,
  type BlendSize,
  type Curve,
  type Cylinder,
  cornerOf,
  distance2d,
  distinct,
  dot2d,
  type EdgeCurve,
  extrusionAlong,
  footOn,
  frameOf,
  heightOver,
  isSphere,
  item,
  maxBy,
  norm,
  outwardAt,
  parallel,
  pointOnCircle,
  RESOLUTION,
  revolutionAbout,
  type SweepPath,
  sameCurve,
  sameLength,
  sizeOf,
  sum,
  type Torus,
  toLocal,
  toWorld,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";
import { isHoleWall } from "./bores.ts";
import type { Boundary, WallEdge } from "./boundary.ts";
import { isFloor, runsAlong } from "./fragments.ts";
import type { Setups } from "./setups.ts";
import { rangeAlong, type Wall } from "./walls.ts";

export interface BlendFace {
  readonly wall: Wall;
  readonly size: BlendSize;
  /** Whether it takes material off a convex edge. Otherwise it fills a concave one. */
  readonly convex: boolean;
  /** The walls on each side of it. Those on one side lie on one surface. */
  readonly supports: readonly [readonly Wall[], readonly Wall[]];
  readonly path: SweepPath;
  /** Where the sharp edge lies in the section of the path. */
  readonly corner: Vec2;
}

/** The blends of a part, and the balls and other small faces at which they meet. */
export interface Blends {
  readonly faces: readonly BlendFace[];
  readonly corners: readonly Wall[];
}

/** A fillet reaches at most this many radii from its edge. Beyond that, its supports are nearly parallel. */
const MAX_SETBACK = 4;

/** A chamfer's distances are at most this share of the part's diagonal. A wider slope is a face in its own right. */
const MAX_CHAMFER_SHARE = 0.1;

/** One distance of a chamfer is at most this many times the other. A steeper cone is a taper. */
const MAX_CHAMFER_RATIO = 2.8;

/** A lone chamfer that runs into a wall is at least this many times as long as it is wide. A shorter one is a notch. */
const MIN_STOPPED_LENGTH = 8;

/** Beside a chamfer that is no wall of a profile, the faces are at least this many times as wide. An octagon's are less. */
const MIN_FLANK_WIDTH = 2.5;

/** A face at which blends meet has at most this many times the square of their size. */
const MAX_CORNER_AREA = 4;

export const reachOf = ({ size }: BlendFace): number => ("radius" in size ? size.radius : Math.max(...size.distances));

function sameSize({ size: a }: BlendFace, { size: b }: BlendFace): boolean {
  if ("radius" in a) return "radius" in b && sameLength(a.radius, b.radius);
  const ends = [Math.min, Math.max];
  return "distances" in b && ends.every((end) => sameLength(end(...a.distances), end(...b.distances)));
}

/** Whether two faces could be of one feature. */
export const alike = (a: BlendFace, b: BlendFace): boolean =>
  a.convex === b.convex && sameSize(a, b) && a.wall.owner === b.wall.owner;

/** The point of a blend's sharp edge that lies in the same section as another point. */
export function sharpPointBeside({ path: { frame, turned }, corner }: BlendFace, point: Vec3): Vec3 {
  const [x, y, z] = toLocal(frame, point);
  return toWorld(frame, turned ? [...pointOnCircle([0, 0], corner[0], Math.atan2(y, x)), corner[1]] : [...corner, z]);
}

/** The neighbours on one surface that follows the path. */
interface Flank {
  readonly curve: Curve;
  readonly edges: WallEdge[];
}

function flanksOf(edges: readonly WallEdge[], path: SweepPath): Flank[] {
  const flanks: Flank[] = [];
  for (const edge of edges) {
    const curve = path.curveOf(edge.other.surface);
    const known = curve && flanks.find((flank) => sameCurve(flank.curve, curve));
    if (known) known.edges.push(edge);
    else if (curve) flanks.push({ curve, edges: [edge] });
  }
  return flanks;
}

const wallsOf = ({ edges }: Flank): Wall[] => edges.map(({ other }) => other);

function asFillet(boundary: Boundary, wall: Wall, surface: Cylinder | Torus): BlendFace | undefined {
  const path = (surface.kind === "torus" ? revolutionAbout : extrusionAlong)(frameOf(surface.point, surface.axis));
  const [own, [sample]] = [path.curveOf(surface), wall.samples];
  if (own?.kind !== "circle" || !sample) return undefined;
  const { centre, radius } = own;
  const [first, second, third] = flanksOf(boundary.edgesOf(wall), path).filter(
    ({ curve }) => Math.abs(heightOver(curve, centre) - (surface.convex ? radius : -radius)) < RESOLUTION,
  );
  const corner = first && second && !third && cornerOf(first.curve, second.curve, path.flatten(sample));
  if (!corner) return undefined;
  const setback = Math.max(...[first, second].map(({ curve }) => distance2d(footOn(curve, centre), corner)));
  const beside = wall.samples.every((each) => distance2d(path.flatten(each), corner) < setback + 2 * wall.error);
  if (!beside || setback > MAX_SETBACK * radius) return undefined;
  return { wall, size: { radius }, convex: surface.convex, supports: [wallsOf(first), wallsOf(second)], path, corner };
}

function asChamfer(boundary: Boundary, wall: Wall, path: SweepPath): BlendFace | undefined {
  const [own, [sample]] = [path.curveOf(wall.surface), wall.samples];
  const [first, second, third] = flanksOf(boundary.edgesOf(wall), path);
  if (!own || !sample || !first || !second || third) return undefined;
  const [turn, ...others] = new Set([first, second].flatMap(({ edges }) => edges.map((edge) => edge.turn)));
  const near = path.flatten(sample);
  const corner = cornerOf(first.curve, second.curve, near);
  const [p, q] = [first, second].map(({ curve }) => cornerOf(own, curve, near));
  if (turn === "smooth" || others.length > 0 || !corner || !p || !q) return undefined;
  const convex = turn === "convex";
  const distances = [distance2d(p, corner), distance2d(q, corner)] as const;
  const [least, most] = [Math.min(...distances), Math.max(...distances)];
  if (heightOver(own, corner) < 0 !== convex || most > MAX_CHAMFER_RATIO * least) return undefined;
  if (most > MAX_CHAMFER_SHARE * norm(sizeOf(boundary.limits))) return undefined;
  return { wall, size: { distances }, convex, supports: [wallsOf(first), wallsOf(second)], path, corner };
}

function asBlendFace(boundary: Boundary, wall: Wall): BlendFace | undefined {
  const { surface } = wall;
  if (surface.kind === "free" || isSphere(surface)) return undefined;
  if (surface.kind === "cylinder" || surface.kind === "torus") return asFillet(boundary, wall, surface);
  if (surface.kind === "cone") return asChamfer(boundary, wall, revolutionAbout(frameOf(surface.point, surface.axis)));
  if (boundary.frame.axes.some((axis) => parallel(axis, surface.normal))) return undefined;
  const lines = boundary.edgesOf(wall).flatMap(({ edgeCurves }) => edgeCurves.filter(({ radius }) => !radius));
  const chamfers = distinct(
    lines.map(({ axis }) => axis),
    parallel,
  ).flatMap((axis) => asChamfer(boundary, wall, extrusionAlong(frameOf(surface.point, axis))) ?? []);
  return maxBy(chamfers, (chamfer) => -reachOf(chamfer));
}

/** The walls that have the form of a blend. Whether one is best taken as a blend depends on the setups. */
export const possibleBlends = (boundary: Boundary): Map<Wall, BlendFace> =>
  new Map(
    boundary.all.flatMap((wall) => [asBlendFace(boundary, wall)].flatMap((face) => (face ? [[wall, face]] : []))),
  );

const supports = (wall: Wall, face: BlendFace): boolean => face.supports.flat().includes(wall);

/** The blends of the same size that go on from the ends of one. */
function continuationsOf(boundary: Boundary, face: BlendFace, all: ReadonlyMap<Wall, BlendFace>): BlendFace[] {
  return boundary
    .edgesOf(face.wall)
    .flatMap(({ other }) => all.get(other) ?? [])
    .filter((next) => sameSize(face, next) && next.supports.flat().some((wall) => supports(wall, face)));
}

/** Whether a face only breaks one of a cut's inside corners or ridges, while the others are sharp and far off. */
function breaksCorner(boundary: Boundary, face: BlendFace): boolean {
  const { path, supports: sides, size, corner } = face;
  const sharpEdgesOf = (walls: readonly Wall[]): EdgeCurve[] =>
    walls
      .flatMap((wall) => boundary.edgesOf(wall))
      .filter(
        ({ other, turn }) => other !== face.wall && turn !== "smooth" && ("distances" in size || turn === "concave"),
      )
      .flatMap(({ edgeCurves }) =>
        edgeCurves.filter(({ axis, radius }) => !radius && parallel(axis, path.frame.axes[2])),
      );
  const widths = sides.map((walls) =>
    Math.max(0, ...sharpEdgesOf(walls).map(({ point }) => distance2d(path.flatten(point), corner))),
  );
  const even = "radius" in size ? !face.convex : sameLength(...size.distances);
  return even && Math.min(...widths) > ("radius" in size ? 1 : MIN_FLANK_WIDTH) * reachOf(face);
}

/** A straight face that a tool runs along is a wall of a profile, such as the corner of a pocket or of an outline. */
function isProfileWall(boundary: Boundary, face: BlendFace, setups: Setups): boolean {
  const { wall, path, convex, size, corner } = face;
  const [axis, edges] = [path.frame.axes[2], boundary.edgesOf(wall)];
  if (convex && edges.some(({ other }) => isSphere(other.surface))) return false;
  const stopped = edges.some(({ other, turn }) => turn === "concave" && isFloor(other, axis));
  if (breaksCorner(boundary, face)) return false;
  if ("distances" in size) {
    const [a, b] = face.supports.flatMap(([first]) => (first && path.curveOf(first.surface)) ?? []);
    const square = a && b && Math.abs(dot2d(outwardAt(a, corner), outwardAt(b, corner))) < ANGLE_TOLERANCE;
    const [low, high] = rangeAlong(wall, axis);
    if (!square || ((stopped || !convex) && high - low < MIN_STOPPED_LENGTH * reachOf(face))) return true;
  } else if (stopped && !convex) return true;
  const [direction] = setups.seeing(wall);
  return direction !== undefined && runsAlong(wall, direction);
}

/** The chamfer at the mouth of a hole is a part of that hole. */
const isOfHole = (boundary: Boundary, { wall: { surface }, supports: sides }: BlendFace): boolean =>
  surface.kind === "cone" && !surface.convex && sides.flat().some((wall) => isHoleWall(boundary, wall));

/** The blends to take off the part before its cuts are sought. */
export function blendsAmong(boundary: Boundary, possible: ReadonlyMap<Wall, BlendFace>, setups: Setups): Blends {
  const likely = [...possible.values()].filter(
    (face) =>
      continuationsOf(boundary, face, possible).length > 0 ||
      !(face.path.turned ? isOfHole(boundary, face) : isProfileWall(boundary, face, setups)),
  );
  // A blend that runs over another was made later, and is the smaller. The earlier one stays, as its support.
  const taken = new Map<Wall, BlendFace>();
  const supporting = new Set<Wall>();
  for (const face of likely.sort((a, b) => reachOf(a) - reachOf(b))) {
    if (supporting.has(face.wall) || face.supports.flat().some((wall) => taken.has(wall))) continue;
    taken.set(face.wall, face);
    for (const wall of face.supports.flat()) supporting.add(wall);
  }
  const isCorner = (wall: Wall): boolean => {
    const edges = boundary.edgesOf(wall);
    const beside = edges.flatMap(({ other }) => taken.get(other) ?? []);
    return (
      beside.length > 1 &&
      beside.length >= edges.length - (wall.surface.kind === "plane" ? 0 : 1) &&
      sum(wall.outlines, areaOf) < MAX_CORNER_AREA * reachOf(item(beside, 0)) ** 2
    );
  };
  return {
    faces: [...taken.values()],
    corners: boundary.all.filter((wall) => !taken.has(wall) && !supporting.has(wall) && isCorner(wall)),
  };
}
