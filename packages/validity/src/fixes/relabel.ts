// The class of a new solid, by which of its sides show on the part.
import type { Shape } from "@manyview/cellular";
import { classify, directionOf, type Placement, paramOf, placeAs, type UnclassifiedSolid } from "@manyview/features";
import {
  along,
  boundsOf,
  boundsOverlap,
  coincide,
  faceSameWay,
  inflate,
  levelOf,
  nearnessTo,
  plane,
  RESOLUTION,
  SIDES,
  toLocal,
  withLevel,
} from "@manyview/geometry";
import type { Subject } from "../subject.ts";

/** `shapes` are those on whose faces the solid's sides lie. Its orientation is as near to the subject's as possible. */
export function classifyByVisibleSides(
  subject: Subject,
  unclassified: UnclassifiedSolid,
  shapes: readonly Shape[],
): Placement | undefined {
  const { class: cls, frame } = subject.placement;
  if (cls.nature === "additive") return placeAs(unclassified, cls);
  const walls = shapes.flatMap((shape) => [...shape.patches()]).filter((patch) => subject.shows(patch));
  const round = Object.keys(unclassified.params).length > 0;
  // The bounds of a cylinder are only its axis.
  const radius = unclassified.family === "cylinder" ? paramOf(unclassified, "diameter") / 2 : 0;
  const open = SIDES.filter((side) => {
    if (round && side.axis < 2) return false;
    if (unclassified.params.tipAngle !== undefined && side.axis === 2 && side.sense < 0) return false;
    const own = plane(
      along(unclassified.frame.origin, unclassified.frame.axes[side.axis], levelOf(unclassified.bounds, side)),
      directionOf(unclassified.frame, side),
    );
    const face = withLevel(inflate(unclassified.bounds, radius - RESOLUTION), side, side.sense * Infinity);
    return !walls.some(
      ({ surface, outlines }) =>
        coincide(surface, own) &&
        faceSameWay(surface, own) &&
        outlines.some((polygon) =>
          boundsOverlap(face, boundsOf(polygon.map((corner) => toLocal(unclassified.frame, corner)))),
        ),
    );
  });
  const cuts = [...subject.model.library.values()].filter(({ nature }) => nature === "subtractive");
  return classify(unclassified, open, [cls, ...cuts], nearnessTo(frame));
}
