// Candidates that a lathe, a countersink or a radius cutter would leave: a section of the region, turned about an axis.

import { type FeatureClass, shifted } from "@manyview/features";
import {
  along,
  areaWithin,
  coaxial,
  distinct,
  frameOf,
  isRevolved,
  parallel,
  polygonOf,
  type Revolved,
  rotated,
  sum,
  TURN,
  uprightAlong,
} from "@manyview/geometry";
import type { Candidate, Region } from "./candidate.ts";
import { type Section, sectionsThrough } from "./sections.ts";
import type { Survey } from "./survey.ts";

/** A section is tried at each of these angles, in case something else crosses it at one. */
const ANGLES = [0.37, 2.11, 4.43];

export type Turning = Candidate & { readonly section: Section };

/** A hole's own cylinder is no reason to turn: a drill makes that. */
const turnedOnly = (surface: Revolved): boolean => surface.kind !== "cylinder" || !surface.convex;

export function turnings(survey: Survey, classes: readonly FeatureClass[], { rim, walls }: Region): Turning[] {
  const cls = classes.find(({ shape, profile }) => shape.name === "turned" && !profile);
  const round = walls.flatMap(({ surface }) => (isRevolved(surface) && turnedOnly(surface) ? [surface] : []));
  return distinct(round, coaxial).flatMap(({ point, axis }) => {
    const start = survey.model.grain.axes.find((each) => !parallel(each, axis));
    const upright = uprightAlong(point, axis, start);
    if (!cls) return [];
    const [x, , z] = upright.axes;
    const sections = ANGLES.flatMap((angle) =>
      sectionsThrough(rim, new Set(walls), frameOf(point, z, rotated(x, z, angle))),
    );
    return sections
      .filter(({ drawing, walls: own }) => drawing.open.length > 0 && own.length > 0)
      .map((section) => {
        const corners = polygonOf(section.drawing.outline).map(({ corner }) => corner);
        const top = Math.max(...corners.map(([, level]) => level));
        const volume =
          (areaWithin(section.drawing.outline) * TURN * sum(corners, ([radius]) => radius)) / corners.length;
        const placement = {
          class: cls,
          frame: { ...upright, origin: along(point, z, top) },
          params: {},
          shape: shifted(section.drawing, [0, -top], false),
        };
        // It has no open end to trim, and the cellular model tells whether it fits all the way round.
        const candidate: Turning = { section, volume, fit: () => ({ ...candidate, placement }) };
        return candidate;
      });
  });
}
