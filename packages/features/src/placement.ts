// What follows from a placement: its box, its faces and its bounds.
import {
  type Axis,
  along,
  type Bounds,
  cornersOf,
  distance,
  type Extent,
  exactBounds,
  facesOf,
  flip,
  getOrCreate,
  levelOf,
  type Plane,
  plane,
  ROUNDING_ERROR,
  SIDES,
  type Side,
  type Surface,
  sameOrientation,
  scale,
  toWorld,
  unite,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import { type FeatureClass, type Placement, paramOf, type Wall } from "./feature-class.ts";
import { runOn } from "./round-ends.ts";

/** The faces that end each axis of a frame, the lower first. */
export const SPAN_FACES = [
  ["left", "right"],
  ["front", "back"],
  ["bottom", "top"],
] as const;

/** The faces that end the x and y axes. */
export const SIDEWAYS = [...SPAN_FACES[0], ...SPAN_FACES[1]] as const;

export const isSideways = (face: string): boolean => SIDEWAYS.some((each) => each === face);

export const faceAt = ({ axis, sense }: Side): string => SPAN_FACES[axis][sense > 0 ? 1 : 0];

export const sideAt = (face: string): Side | undefined => SIDES.find((side) => faceAt(side) === face);

/** The side of the feature's box on which a face lies, if one of its sizes ends there. */
export const sideOf = ({ shape }: FeatureClass, face: string): Side | undefined =>
  SIDES.find((side) => faceAt(side) === face && shape.spans[side.axis] !== undefined);

/** The face that a feature stands on, which holds its origin. */
export const baseFaceOf = ({ nature }: FeatureClass): string => (nature === "additive" ? "bottom" : "top");

/** The faces by which a class's features can be attached. */
export const attachableFaces = (cls: FeatureClass): string[] =>
  cls.shape.source === "edge"
    ? []
    : [...new Set([baseFaceOf(cls), ...cls.shape.faces.filter((face) => sideOf(cls, face))])];

const walls = new WeakMap<Placement, Wall[]>();

const wallsAt = (placement: Placement): Wall[] =>
  getOrCreate(walls, placement, () => placement.class.shape.walls?.(placement) ?? []);

/** The names of a placement's faces: its shape type's, and its profile's. */
export const facesAt = (placement: Placement): string[] => [
  ...placement.class.shape.faces,
  ...wallsAt(placement).map(({ name }) => name),
];

export const openFaces = (placement: Placement): string[] => [
  ...placement.class.open,
  ...wallsAt(placement).flatMap(({ name, open }) => (open ? [name] : [])),
];

export const isOpen = (placement: Placement, face: string): boolean =>
  placement.class.open.includes(face) || wallsAt(placement).some(({ name, open }) => open && name === face);

export const isOptionalWall = (placement: Placement, face: string): boolean =>
  wallsAt(placement).some(({ name, optional }) => optional && name === face);

/** The faces that must show. An additive feature need show none. */
export function closedFaces(placement: Placement): string[] {
  const { nature, shape } = placement.class;
  const excused = [...openFaces(placement), ...(shape.optionalFaces ?? [])];
  return nature === "additive" ? [] : facesAt(placement).filter((face) => !excused.includes(face));
}

/** How far the lower end of a span lies below the origin, as a fraction of the span. */
export const originFraction = ({ nature }: FeatureClass, axis: Axis): number =>
  axis < 2 ? 0.5 : nature === "additive" ? 0 : 1;

/** The box that the spans give, in the placement's frame. It is flat along an axis that has no span. */
export function boxOf({ class: cls, params }: Placement): Bounds {
  const end = (axis: Axis, upper: number): number => {
    const name = cls.shape.spans[axis];
    return (name === undefined ? 0 : paramOf({ params }, name)) * (upper - originFraction(cls, axis));
  };
  return { min: [end(0, 0), end(1, 0), end(2, 0)], max: [end(0, 1), end(1, 1), end(2, 1)] };
}

const extents = new WeakMap<Placement, Extent>();

function extentRunOn({ roundEnds = [], ...plain }: Placement): Extent | undefined {
  const bounds = boundsAt({ ...plain, frame: WORLD });
  return roundEnds.reduce<Extent | undefined>(
    (extent, round) => extent && runOn(extent, plain.frame, bounds, endPlaneOf(plain, round.face), round),
    extentAt(plain),
  );
}

export const runsOnAtEveryEnd = (placement: Placement): boolean => extentRunOn(placement) !== undefined;

export const extentAt = (placement: Placement): Extent =>
  getOrCreate(
    extents,
    placement,
    () => (placement.roundEnds && extentRunOn(placement)) ?? placement.class.shape.extent(placement),
  );

const bounds = new WeakMap<Placement, Bounds>();

export function boundsAt(placement: Placement): Bounds {
  const { primitives, terms } = extentAt(placement);
  return getOrCreate(bounds, placement, () =>
    unite(primitives.filter((_, index) => terms.some(({ inside }) => inside.includes(index))).map(exactBounds)),
  );
}

/**
 * The plane that ends a span, facing out of the shape. It exists even where a radius or a drill point removes the face.
 */
export function planeAt(placement: Placement, side: Side): Plane {
  const { origin, axes } = placement.frame;
  return plane(along(origin, axes[side.axis], levelOf(boxOf(placement), side)), scale(axes[side.axis], side.sense));
}

export const endPlaneOf = (placement: Placement, face: "top" | "bottom"): Plane =>
  planeAt(placement, { axis: 2, sense: face === "top" ? 1 : -1 });

const surfaces = new WeakMap<Placement, Map<string, Surface>>();

/** The surface by which a face is attached or measured from, facing out of the shape. */
export function datumOf(placement: Placement, face: string): Surface | undefined {
  const side = sideOf(placement.class, face);
  if (side) return planeAt(placement, side);
  return getOrCreate(surfaces, placement, () => {
    const { primitives, terms } = extentAt(placement);
    const faces = primitives.flatMap((primitive, index) => {
      const island = terms.every(({ inside }) => !inside.includes(index));
      return facesOf(primitive).map(({ name, surface }) => [name, island ? flip(surface) : surface] as const);
    });
    return new Map(faces.reverse());
  }).get(face);
}

/** The same, facing out of the material. At an open face that is the material which the feature took away. */
export function materialDatumOf(placement: Placement, face: string): Surface | undefined {
  const surface = datumOf(placement, face);
  return surface && placement.class.nature === "subtractive" && !isOpen(placement, face) ? flip(surface) : surface;
}

export const sameNumber = (a: number | undefined, b: number | undefined): boolean =>
  a === undefined || b === undefined ? a === b : Math.abs(a - b) < ROUNDING_ERROR;

export function sameGeometry(a: unknown, b: unknown): boolean {
  if (typeof a === "number" && typeof b === "number") return sameNumber(a, b);
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
  const others = new Map(Object.entries(b));
  return (
    Object.keys(a).length === others.size &&
    Object.entries(a).every(([key, value]) => sameGeometry(value, others.get(key)))
  );
}

export function samePlacement(a: Placement | undefined, b: Placement | undefined): boolean {
  if (!a || !b) return a === b;
  return (
    a.class === b.class &&
    distance(a.frame.origin, b.frame.origin) < ROUNDING_ERROR &&
    sameOrientation(a.frame, b.frame) &&
    a.class.shape.parameters.every(({ name }) => sameNumber(a.params[name], b.params[name])) &&
    sameGeometry(a.geometry, b.geometry) &&
    sameGeometry(a.roundEnds, b.roundEnds)
  );
}

const localBounds = new WeakMap<Placement, Bounds>();

/** A box in the placement's frame that holds its shape, without any drill point. */
export function localBoundsOf(placement: Placement): Bounds {
  const { tipAngle: _, ...withoutTip } = placement.params;
  return getOrCreate(localBounds, placement, () => boundsAt({ ...placement, params: withoutTip, frame: WORLD }));
}

export const cornersAt = (placement: Placement): Vec3[] =>
  cornersOf(localBoundsOf(placement)).map((corner) => toWorld(placement.frame, corner));
