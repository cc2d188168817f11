// The class of a new solid, by which of its sides show on the part.
import type { Shape } from "@manyview/cellular";
import { type Blank, classify, directionOf, type Placement, paramOf, placeBlank } from "@manyview/features";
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

/** `shapes` are those whose faces the blank's sides lie on. It is turned as nearly as may be as the subject is. */
export function asItShows(subject: Subject, blank: Blank, shapes: readonly Shape[]): Placement | undefined {
  const { class: cls, frame } = subject.placement;
  if (cls.nature === "additive") return placeBlank(blank, cls);
  const walls = shapes.flatMap((shape) => [...shape.patches()]).filter((patch) => subject.shows(patch));
  const round = Object.keys(blank.params).length > 0;
  // The bounds of a cylinder are only its axis.
  const radius = blank.family === "cylinder" ? paramOf(blank, "diameter") / 2 : 0;
  const open = SIDES.filter((side) => {
    if (round && side.axis < 2) return false;
    if (blank.params.tipAngle !== undefined && side.axis === 2 && side.sense < 0) return false;
    const own = plane(
      along(blank.frame.origin, blank.frame.axes[side.axis], levelOf(blank.bounds, side)),
      directionOf(blank.frame, side),
    );
    const face = withLevel(inflate(blank.bounds, radius - RESOLUTION), side, side.sense * Infinity);
    return !walls.some(
      ({ surface, outlines }) =>
        coincide(surface, own) &&
        faceSameWay(surface, own) &&
        outlines.some((polygon) =>
          boundsOverlap(face, boundsOf(polygon.map((corner) => toLocal(blank.frame, corner)))),
        ),
    );
  });
  const cuts = [...subject.model.library.values()].filter(({ nature }) => nature === "subtractive");
  return classify(blank, open, [cls, ...cuts], nearnessTo(frame));
}
