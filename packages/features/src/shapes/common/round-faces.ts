// The round faces of other features that lie about a feature's z. Grooves, turned steps and keyways are cut into them.
import {
  boundsOf,
  type Cylinder,
  coaxial,
  type Face,
  type Frame,
  facesOf,
  facet,
  getOrCreate,
  isRevolved,
  item,
  type Polyhedron,
  type Primitive,
  type Revolved,
  sameLength,
  TOLERANCE,
  toLocal,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import { splitFaceReference } from "@manyview/part";
import type { Placement, SolveContext } from "../../feature-class.ts";
import { extentAt, isOpen } from "../../placement.ts";

/** A range of z in the feature's frame. */
export interface Stretch {
  readonly low: number;
  readonly high: number;
}

export interface RoundFace extends Stretch {
  /** The instance that has it. */
  readonly owner: string;
  readonly placement: Placement;
  readonly name: string;
  /** Whether the material is on the side of the axis. If not, it is the wall of a bore. */
  readonly outside: boolean;
  readonly cylindrical: boolean;
  radiusAt(z: number): number;
}

const radiusOf = ([x, y]: Vec3): number => Math.hypot(x, y);

function stretchOf(points: readonly Vec3[]): Stretch {
  const { min, max } = boundsOf(points);
  return { low: min[2], high: max[2] };
}

export const covers = (face: Stretch, { low, high }: Stretch): boolean =>
  face.low < low + TOLERANCE && face.high > high - TOLERANCE;

/** Every step and groove asks about all the round faces near it, whenever it is solved. */
const faceted = new WeakMap<Primitive, Polyhedron>();

/** The corners of a primitive's facets, in a frame: those of one face, or all. */
function cornersIn(frame: Frame, primitive: Primitive, face?: Face): Vec3[] {
  const { points, facets } = getOrCreate(faceted, primitive, () => facet(primitive, WORLD));
  return facets
    .filter((each) => !face || each.face.name === face.name)
    .flatMap(({ loops, triangles = loops }) => triangles.flat())
    .map((index) => toLocal(frame, item(points, index)));
}

/** A torus counts as the cylinder that just clears it. */
function radiusAlong(
  frame: Frame,
  surface: Revolved,
  corners: readonly Vec3[],
  outside: boolean,
): RoundFace["radiusAt"] {
  if (surface.kind === "cylinder") return () => surface.radius;
  const apex = toLocal(frame, surface.point)[2];
  if (surface.kind === "cone") return (z) => Math.abs(z - apex) * Math.tan(surface.halfAngle);
  const radius = corners.map(radiusOf).reduce((a, b) => (outside ? Math.max(a, b) : Math.min(a, b)));
  return () => radius;
}

function* facesOfInstance(owner: string, placement: Placement, frame: Frame): Generator<RoundFace> {
  const axis: Cylinder = { kind: "cylinder", point: frame.origin, axis: frame.axes[2], radius: 0, convex: true };
  const { primitives, terms } = extentAt(placement);
  for (const [index, primitive] of primitives.entries()) {
    const isMaterial = terms.some(({ inside }) => inside.includes(index)) === (placement.class.nature === "additive");
    const found = facesOf(primitive).flatMap((face): RoundFace[] => {
      const { name, surface } = face;
      if (!isRevolved(surface) || !coaxial(surface, axis) || isOpen(placement, name)) return [];
      const [corners, outside] = [cornersIn(frame, primitive, face), surface.convex === isMaterial];
      const radiusAt = radiusAlong(frame, surface, corners, outside);
      return [
        { owner, placement, name, outside, cylindrical: surface.kind === "cylinder", radiusAt, ...stretchOf(corners) },
      ];
    });
    const isBar = isMaterial && placement.class.nature === "additive" && primitive.kind === "prism";
    yield* isBar ? asBar(found, cornersIn(frame, primitive), { owner, placement }) : found;
  }
}

/** A hexagonal or square bar turns in the circle through its corners. That counts as its `side`. */
function asBar(found: RoundFace[], corners: readonly Vec3[], own: Pick<RoundFace, "owner" | "placement">): RoundFace[] {
  const { min, max } = boundsOf(corners);
  const radius = corners.map(radiusOf).reduce((a, b) => Math.max(a, b));
  const isOnAxis = min[0] < 0 && max[0] > 0 && min[1] < 0 && max[1] > 0;
  if (!isOnAxis || found.some(({ radiusAt }) => sameLength(radiusAt(0), radius))) return found;
  const circle = {
    ...own,
    name: "side",
    outside: true,
    cylindrical: false,
    radiusAt: () => radius,
    ...stretchOf(corners),
  };
  return [...found.filter(({ outside }) => !outside), circle];
}

/** A blend is too small to be cut into, and the solids that describe a freeform cut are not its faces. */
const mayHost = ({ class: { shape, nature } }: Placement): boolean =>
  shape.source !== "edge" && (shape.source !== "shape" || nature === "additive");

/** The round faces about a feature's z, from z = 0 down to a depth. `named` is that of its `coaxial` constraint. */
export function roundFacesAbout(context: SolveContext, depth: number): { all: RoundFace[]; named?: RoundFace } {
  const frame = context.frame();
  const all = [...context.others()]
    .flatMap(([id, placement]) => (mayHost(placement) ? [...facesOfInstance(id, placement, frame)] : []))
    .filter(({ low, high }) => low < -TOLERANCE && high > TOLERANCE - depth);
  const references = Object.values(context.feature.constraints ?? {})
    .flatMap((each) => (each.type === "coaxial" ? each.to : []))
    .map(splitFaceReference);
  const isNamed = ({ placement, name }: RoundFace): boolean =>
    references.some(({ feature, face }) => face === name && context.placementOf(feature) === placement);
  return { all, named: all.find(isNamed) };
}

/** The range from z = 0 down to a depth, cut wherever one of some faces ends. */
export function stretchesOf(faces: readonly Stretch[], depth: number): Stretch[] {
  const ends = faces.flatMap(({ low, high }) => [low, high]).filter((z) => z > -depth && z < 0);
  const levels = [-depth, ...ends.sort((a, b) => a - b), 0];
  return levels
    .slice(1)
    .map((high, index) => ({ low: item(levels, index), high }))
    .filter(({ low, high }) => high - low > TOLERANCE);
}
