// An open wall of a profile may be attached to a face. It then moves out with that face, so it is never covered.
import {
  ANGLE_TOLERANCE,
  type Curve,
  curveOf,
  distance2d,
  endOf,
  extrusionAlong,
  footOn,
  heightOver,
  keepsWalls,
  offsetProfile,
  orient2d,
  type Profile,
  revolutionAbout,
  TOLERANCE,
} from "@manyview/geometry";
import type { StatedLoop } from "@manyview/part";
import type { SolveContext } from "../../feature-class.ts";
import { Unplaceable } from "../../unplaceable.ts";

/** The faces to which the walls of an outline are attached, by the names of those walls. */
export const wallAttachmentsOf = (outline: StatedLoop): Map<string, string> =>
  new Map(
    (Array.isArray(outline) ? outline : []).flatMap(({ name, attach }, index, all) =>
      attach ? [[name ?? `wall${index || all.length}`, attach]] : [],
    ),
  );

const runSideBySide = (a: Curve, b: Curve): boolean =>
  a.kind === "line"
    ? b.kind === "line" && Math.abs(orient2d([0, 0], a.normal, b.normal)) < ANGLE_TOLERANCE
    : b.kind === "circle" && distance2d(a.centre, b.centre) < TOLERANCE;

/** A wall that lies beyond its face is in the air, and stays. So does one whose neighbours cannot reach that far. */
export function withWallsAttached(
  context: SolveContext,
  outline: Profile,
  attachments: ReadonlyMap<string, string>,
): Profile {
  if (attachments.size === 0) return outline;
  const path = (context.class.shape.family === "turned" ? revolutionAbout : extrusionAlong)(context.frame());
  const moves = outline.map((segment, index) => {
    const reference = attachments.get(segment.face);
    if (reference === undefined) return 0;
    const [own, target] = [curveOf(segment, endOf(outline, index)), path.curveOf(context.face(reference))];
    if (!target || !runSideBySide(own, target))
      throw new Unplaceable(
        "missing-reference",
        `Its ${segment.face} cannot be attached to ${reference}, which is not parallel to it.`,
        { keys: ["profile"] },
      );
    const gap = heightOver(own, footOn(target, segment.from));
    return gap > TOLERANCE ? gap : 0;
  });
  const moved = moves.some((gap) => gap > 0) ? offsetProfile(outline, moves) : undefined;
  return moved && keepsWalls(outline, moved) ? moved : outline;
}
