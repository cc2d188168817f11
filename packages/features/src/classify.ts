// Gives a solid its class. The class follows from which of the solid's sides are open.
import {
  AXES,
  boundsOf,
  cornersOf,
  type Frame,
  maxBy,
  orientations,
  parallel,
  perAxis,
  SIDES,
  type Side,
  sameDirection,
  scale,
  sizeOf,
  toLocal,
  toWorld,
  uprightness,
  type Vec3,
} from "@manyview/geometry";
import { admissible, classEvaluator } from "./dimensions.ts";
import type { FeatureClass, Placement } from "./feature-class.ts";
import type { UnclassifiedSolid } from "./identification.ts";
import { boxOf, faceAt, originFraction, sameNumber } from "./placement.ts";
import type { ShapeName } from "./shape-names.ts";

/** Whether it has a draft, a floor radius or a chamfer, and so is more than its plain shape. */
export const isRefined = ({ class: cls, params }: Placement): boolean =>
  cls.shape.parameters.some(({ name, refines }) => refines && params[name]);

export function withoutClass(placement: Placement): UnclassifiedSolid {
  const { shape } = placement.class;
  const noneAtZero = (name: string): boolean =>
    name === "cornerRadius" || shape.parameters.some((each) => each.name === name && each.refines);
  const own = Object.entries(placement.params).filter(
    ([name, value]) => !Object.values(shape.spans).includes(name) && !(value === 0 && noneAtZero(name)),
  );
  return {
    family: shape.family,
    frame: placement.frame,
    bounds: boxOf(placement),
    params: Object.fromEntries(own),
    geometry: placement.geometry,
  };
}

export const directionOf = ({ axes }: Frame, { axis, sense }: Side): Vec3 => scale(axes[axis], sense);

/** The solid as a feature of a class, in the orientation of `orientation`. Undefined if the class cannot have its sizes. */
export function placeAs(
  unclassified: UnclassifiedSolid,
  cls: FeatureClass,
  orientation: Frame = unclassified.frame,
): Placement | undefined {
  const { shape } = cls;
  const names = shape.parameters.map(({ name }) => name);
  if (shape.family !== unclassified.family || !Object.keys(unclassified.params).every((name) => names.includes(name)))
    return undefined;
  // A class that gives all its holes a drill point, say, cannot be a hole with a flat bottom.
  const imposed = shape.parameters.filter((each) => each.optional && (each.default ?? each.derived) !== undefined);
  if (imposed.some(({ name }) => !(name in unclassified.params))) return undefined;
  const within = { origin: unclassified.frame.origin, axes: orientation.axes };
  const bounds = boundsOf(
    cornersOf(unclassified.bounds).map((corner) => toLocal(within, toWorld(unclassified.frame, corner))),
  );
  const size = sizeOf(bounds);
  const params = { ...unclassified.params };
  for (const { name, default: fallback } of shape.parameters)
    if (fallback !== undefined) params[name] ??= name === "cornerRadius" ? 0 : fallback;
  for (const axis of AXES) if (shape.spans[axis]) params[shape.spans[axis]] = size[axis];
  for (const { name, derived } of shape.parameters)
    if (derived !== undefined)
      params[name] ??=
        name === "cornerRadius" ? 0 : classEvaluator({ class: cls, frame: orientation, params })(derived);
  const origin = toWorld(
    within,
    perAxis((axis) => bounds.min[axis] + size[axis] * originFraction(cls, axis)),
  );
  const placement = { class: cls, frame: { origin, axes: orientation.axes }, params, geometry: unclassified.geometry };
  return admissible(placement) ? placement : undefined;
}

/** Whether a shape is a box or a cylinder. Only these can be entered from several sides, split and merged. */
export const isElementary = (family: ShapeName): boolean => family === "box" || family === "cylinder";

/** The sizes that make the two ends of a box or a cylinder differ. */
const ONE_ENDED = ["tipAngle", "draft", "floorRadius", "entryChamfer", "exitChamfer"];

/** The frames in which a solid has the same parameters as in its own. */
export function equivalentFrames({ family, frame, params }: UnclassifiedSolid): Frame[] {
  if (!isElementary(family)) return [frame];
  const names = Object.keys(params);
  const keeps =
    names.length === 0 ? undefined : names.some((name) => ONE_ENDED.includes(name)) ? sameDirection : parallel;
  return orientations(frame).filter(({ axes }) => !keeps || keeps(axes[2], frame.axes[2]));
}

/**
 * The solid as the first of `classes` whose open faces are exactly its `open` sides. If several sides could be its top,
 * the one that makes it shallowest is taken. `preference` decides between equals.
 */
export function classify(
  unclassified: UnclassifiedSolid,
  open: readonly Side[],
  classes: readonly FeatureClass[],
  preference: (frame: Frame) => number = uprightness,
): Placement | undefined {
  const outward = open.map((side) => directionOf(unclassified.frame, side));
  const openFaces = (frame: Frame): string[] =>
    SIDES.filter((side) => outward.some((each) => sameDirection(each, directionOf(frame, side)))).map(faceAt);
  const frames = equivalentFrames(unclassified).map((frame) => ({ frame, faces: openFaces(frame) }));
  for (const cls of classes) {
    if (cls.shape.family !== unclassified.family || cls.open.length !== open.length) continue;
    const options = frames
      .filter(({ faces }) => faces.every((face) => cls.open.includes(face)))
      .flatMap(({ frame }) => placeAs(unclassified, cls, frame) ?? []);
    const depth = (option: Placement): number => sizeOf(boxOf(option))[2];
    const least = Math.min(...options.map(depth));
    const best = maxBy(
      options.filter((option) => sameNumber(depth(option), least)),
      ({ frame }) => preference(frame),
    );
    if (best) return best;
  }
  return undefined;
}
