// Candidates for the steps and grooves that a lathe cuts. Each is a ring with a rectangular section.

import type { FeatureClass, Placement } from "@manyview/features";
import {
  along,
  type Cylinder,
  coaxial,
  distinct,
  dot,
  type Frame,
  frameOf,
  maxBy,
  negate,
  onAxis,
  RESOLUTION,
  reject,
  revolutionAbout,
  sameDirection,
  sameLength,
  uprightAlong,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";
import type { Boundary } from "./boundary.ts";
import { type Candidate, COST } from "./candidate.ts";
import { ofFamily } from "./families.ts";
import { isFloor } from "./fragments.ts";
import { sweepOf } from "./maximal-volumes.ts";
import type { Sweep } from "./sweep.ts";
import { rectangle } from "./tracing.ts";
import { rangeAlong, type Wall } from "./walls.ts";

type Classes = readonly FeatureClass[];

/** The ring between two radii that reaches `length` down from a frame's origin, if it contains no material. */
function ringOf(boundary: Boundary, frame: Frame, radii: Vec2, length: number): Sweep | undefined {
  const section = rectangle(Math.min(...radii), -length, Math.max(...radii), 0);
  const sweep =
    length > RESOLUTION ? sweepOf(boundary, revolutionAbout(frame), section, -Infinity, Infinity) : undefined;
  return sweep?.intrusion() ? undefined : sweep;
}

const candidatesOf = (placement: Placement | undefined, sweep: Sweep): Candidate[] =>
  placement ? [{ placement, sweep, cost: COST.plain, samples: sweep.samples }] : [];

/** The frame on a cylinder's axis whose z is `up` and whose origin is at a level along that. */
const frameAt = ({ point }: Cylinder, up: Vec3, level: number): Frame =>
  frameOf(along(reject(point, up), up, level), up);

/** The steps that leave a journal: from an end of the bar to the first shoulder beyond the journal. */
function stepsTo(
  boundary: Boundary,
  journal: Wall,
  { radius }: Cylinder,
  bar: Cylinder,
  classes: Classes,
): Candidate[] {
  return [bar.axis, negate(bar.axis)].flatMap((up) => {
    const [[root], end] = [rangeAlong(journal, up), boundary.limitAlong(up)];
    const shoulders = boundary.wanted
      .flatMap(({ surface }) =>
        surface.kind === "plane" && sameDirection(surface.normal, up) ? dot(surface.point, up) : [],
      )
      .filter((level) => level < root + boundary.error)
      .sort((a, b) => b - a);
    const frame = frameAt(bar, up, end);
    for (const level of distinct(shoulders, sameLength)) {
      const sweep = ringOf(boundary, frame, [radius, bar.radius], end - level);
      if (!sweep) break;
      if (!sweep.visibleFaces.some(({ wall }) => isFloor(wall, up) && sameLength(dot(wall.surface.point, up), level)))
        continue;
      const params = { diameter: 2 * radius, length: end - level, barDiameter: 2 * bar.radius };
      return candidatesOf(ofFamily(classes, "turned_step", { frame, params }), sweep);
    }
    return [];
  });
}

/** The groove whose floor is a cylinder, on a shaft or in a bore. It is as deep as its lower flank. */
function grooveOn(boundary: Boundary, floor: Wall, surface: Cylinder, classes: Classes): Candidate[] {
  const up = uprightAlong(surface.point, surface.axis).axes[2];
  const flanks = boundary
    .edgesOf(floor)
    .flatMap(({ other, turn }) => (turn === "concave" && isFloor(other, up) ? other : []));
  const [bottom, top] = [up, negate(up)].map((normal) =>
    flanks.find((flank) => flank.surface.kind === "plane" && sameDirection(flank.surface.normal, normal)),
  );
  if (!bottom || !top) return [];
  const [low, high] = [dot(bottom.surface.point, up), dot(top.surface.point, up)];
  const frame = frameAt(surface, up, high);
  const sense = surface.convex ? 1 : -1;
  const depths = [bottom, top]
    .flatMap((flank) =>
      boundary.edgesOf(flank).flatMap(({ edgeCurves, turn }) => (turn === "convex" ? edgeCurves : [])),
    )
    .flatMap(({ point, radius }) =>
      radius && onAxis(revolutionAbout(frame).flatten(point)) ? sense * (radius - surface.radius) : [],
    )
    .filter((depth) => depth > RESOLUTION);
  const mouth = surface.radius + sense * Math.min(...depths);
  const sweep = depths.length > 0 ? ringOf(boundary, frame, [surface.radius, mouth], high - low) : undefined;
  const params = { diameter: 2 * surface.radius, width: high - low, hostDiameter: 2 * mouth };
  return sweep ? candidatesOf(ofFamily(classes, "groove", { frame, params }), sweep) : [];
}

/** `bars` are the round faces of the material that a lathe would start from. `bores` are those of the holes. */
export function stepsAndGrooves(
  boundary: Boundary,
  bars: readonly Cylinder[],
  bores: readonly Cylinder[],
  classes: Classes,
): Candidate[] {
  return boundary.wanted.flatMap((wall) => {
    const { surface } = wall;
    if (surface.kind !== "cylinder") return [];
    if (!surface.convex)
      return bores.some((bore) => coaxial(bore, surface) && bore.radius < surface.radius)
        ? grooveOn(boundary, wall, surface, classes)
        : [];
    const bar = maxBy(
      bars.filter((each) => coaxial(each, surface) && each.radius > surface.radius + RESOLUTION),
      ({ radius }) => radius,
    );
    return bar
      ? [...stepsTo(boundary, wall, surface, bar, classes), ...grooveOn(boundary, wall, surface, classes)]
      : [];
  });
}
