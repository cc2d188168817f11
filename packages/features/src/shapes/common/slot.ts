// What slots with a shaped section share. The section lies in the feature's xz plane, and runs along its whole length.
import {
  between,
  type Circle,
  cross,
  distance,
  type Extent,
  extentOf,
  type Frame,
  frameOf,
  item,
  maxBy,
  negate,
  type Profile,
  type Side,
  sameLength,
  subtract,
  TOLERANCE,
  toLocal,
  toWorld,
  uprightness,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";
import type { Placement } from "../../feature-class.ts";
import type { ExtrudedCut, Reading } from "../../identification.ts";
import { boxOf } from "../../placement.ts";
import type { ShapeName } from "../../shape-names.ts";

/** `section` runs anticlockwise in (x, z). The two ends are the faces `front` and `back`. */
export function slotExtent(placement: Placement, section: Profile): Extent {
  const { origin, axes } = placement.frame;
  const frame: Frame = { origin, axes: [axes[0], axes[2], negate(axes[1])] };
  const { min, max } = boxOf(placement);
  return extentOf({ kind: "prism", frame, profile: section, bottom: min[1], top: max[1], ends: ["back", "front"] });
}

/** A section in (x, z). Its mouth lies on z = 0, with its middle at x = 0. */
export interface SlotSection {
  readonly width: number;
  /** The corners between its walls. All lie below the mouth. They may run from left to right or from right to left. */
  readonly corners: readonly Vec2[];
  /** `span` is the angle of an arc. */
  readonly arcs: readonly (Circle & { readonly span: number })[];
  /** The cut as a shape of this depth. `params` are those other than the width, the length and the depth. */
  readAs(family: ShapeName, depth: number, params?: Record<string, number>): Reading;
}

const TOP_AND_ENDS: readonly Side[] = [
  { axis: 2, sense: 1 },
  { axis: 1, sense: -1 },
  { axis: 1, sense: 1 },
];

/** The section of a cut that is open at both ends and along one straight side, which is its mouth. */
export function slotSectionOf({
  frame: own,
  low,
  high,
  sides,
  hasIslands,
  openEnds,
}: ExtrudedCut): SlotSection | undefined {
  const [mouth, ...others] = sides.filter(({ closed }) => !closed);
  if (mouth?.curve.kind !== "line" || others.length > 0 || hasIslands || openEnds.length < 2) return undefined;

  const halfway = (point: Vec2): Vec3 => toWorld(own, [...point, (low + high) / 2]);
  const [from, to] = [halfway(mouth.from), halfway(mouth.to)];
  const start = frameOf(between(from, to), cross(subtract(to, from), own.axes[2]), subtract(to, from));
  const frame = maxBy([start, frameOf(start.origin, start.axes[2], negate(start.axes[0]))], uprightness) ?? start;
  const inSection = (point: Vec2): Vec2 => {
    const [x, , z] = toLocal(frame, halfway(point));
    return [x, z];
  };
  const width = distance(from, to);
  const index = sides.indexOf(mouth);
  const walls = [...sides.slice(index + 1), ...sides.slice(0, index)];
  const corners = walls.slice(1).map((wall) => inSection(wall.from));
  if (corners.some(([, z]) => z >= -TOLERANCE)) return undefined;

  return {
    width,
    corners,
    arcs: sides.flatMap(({ curve, span }) =>
      curve.kind === "circle" ? [{ ...curve, centre: inSection(curve.centre), span }] : [],
    ),
    readAs: (family, depth, params = {}) => ({
      solid: {
        family,
        frame,
        params,
        bounds: { min: [-width / 2, (low - high) / 2, -depth], max: [width / 2, (high - low) / 2, 0] },
      },
      open: TOP_AND_ENDS,
    }),
  };
}

/** The corners of one half of a section, from the mouth down and with x positive, if it is straight-sided and symmetric. */
export function mirroredHalfOf({ corners, arcs }: SlotSection): Vec2[] | undefined {
  const ordered = (corners[0]?.[0] ?? 0) > 0 ? corners : corners.toReversed();
  const isSymmetric = ordered.every(([x, z], index) => {
    const [otherX, otherZ] = item(ordered, ordered.length - 1 - index);
    return sameLength(x, -otherX) && sameLength(z, otherZ);
  });
  return isSymmetric && arcs.length === 0 && ordered.length % 2 === 0
    ? ordered.slice(0, ordered.length / 2)
    : undefined;
}
