// Where the page draws the size of a chamfer, a fillet or a floor radius.

import {
  arcOf,
  endOf,
  extrusionAlong,
  item,
  levelsOf,
  type Primitive,
  pointOn,
  pointOnCircle,
  revolutionAbout,
  type SweptPrimitive,
  subtract,
  sum,
  unit,
} from "@manyview/geometry";
import type { LocalDimension } from "../../feature-class.ts";

/** Where a blend's face crosses the middle of one of its solids. */
export function blendDimensionLine(
  primitives: readonly Primitive[],
  face: string,
  side = "first",
): LocalDimension | undefined {
  const solid = primitives.find(
    (each): each is SweptPrimitive => each.kind !== "mesh" && each.profile.some((segment) => segment.face === face),
  );
  if (!solid) return undefined;
  const { frame, profile } = solid;
  const index = profile.findIndex((segment) => segment.face === face);
  const [segment, to] = [item(profile, index), endOf(profile, index)];
  const arc = arcOf(segment, to);
  const corner = item(profile, (index + 2) % profile.length).from;
  const [from, toward] = arc
    ? [arc.centre, pointOnCircle(arc.centre, arc.radius, arc.start + arc.sweep / 2)]
    : [corner, item(profile, (index + 1) % profile.length).face === side ? to : segment.from];
  const { start, sweep } = (solid.kind === "revolution" && solid.sector) || { start: 0, sweep: 0 };
  const at = solid.kind === "prism" ? sum(levelsOf(solid, corner), (level) => level / 2) : start + sweep / 2;
  const path = (solid.kind === "prism" ? extrusionAlong : revolutionAbout)(frame);
  return {
    from: pointOn(path, at, from),
    direction: unit(subtract(pointOn(path, at, toward), pointOn(path, at, from))),
  };
}
