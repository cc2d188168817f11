// A slot that runs along a bore and points away from its axis is a keyway.

import type { FeatureClass } from "@manyview/features";
import {
  along,
  cross,
  extrusionAlong,
  frameOf,
  negate,
  perpendicular,
  RESOLUTION,
  reject,
  sameLength,
  signedDistance,
} from "@manyview/geometry";
import { type Bore, mostlyRound } from "./bores.ts";
import { type Candidate, COST } from "./candidate.ts";
import { ofFamily } from "./families.ts";
import { runsAlong } from "./fragments.ts";
import { sweepOf } from "./maximal-volumes.ts";
import { extentAlong } from "./measure.ts";
import { rectangle } from "./tracing.ts";
import type { Wall } from "./walls.ts";

/** `floor` meets the two flanks, and each of those meets the bore. */
function keywayTo(floor: Wall, { surface: bore, own }: Bore, classes: readonly FeatureClass[]): Candidate[] {
  const { boundary } = own;
  const flanks = boundary
    .edgesOf(floor)
    .flatMap(({ other, turn }) => (turn === "concave" && runsAlong(other, bore.axis) ? other : []));
  if (floor.surface.kind !== "plane" || flanks.length !== 2) return [];
  const { normal } = floor.surface;
  const [reach = 0, half = 0, otherHalf = 0] = [floor, ...flanks].map(({ surface }) =>
    signedDistance(surface, bore.point),
  );
  const square = flanks.every(({ surface }) => surface.kind === "plane" && perpendicular(surface.normal, normal));
  if (!square || !sameLength(half, otherHalf) || half > bore.radius || reach < bore.radius + RESOLUTION) return [];
  return [own.path.frame.axes[2], negate(own.path.frame.axes[2])].flatMap((up) => {
    const frame = frameOf(reject(bore.point, up), up, cross(up, normal));
    const portions = [floor, ...flanks].map((wall) => boundary.portionOf(wall));
    const [low, high] = [-extentAlong(portions, negate(up), frame.origin), extentAlong(portions, up, frame.origin)];
    const sweep = sweepOf(boundary, extrusionAlong(frame), rectangle(-half, 0, half, reach), low, high);
    if (!sweep || sweep.intrusion() || sweep.shows("top")) return [];
    const params = { width: 2 * half, depth: reach - bore.radius, length: high - low, boreDiameter: 2 * bore.radius };
    const placement = ofFamily(classes, "keyway", {
      frame: { ...frame, origin: along(frame.origin, up, high) },
      params,
    });
    return placement ? [{ placement, sweep, cost: COST.named, samples: sweep.samples }] : [];
  });
}

export function keyways(bores: readonly Bore[], classes: readonly FeatureClass[]): Candidate[] {
  return bores.flatMap((bore) => {
    const { boundary, visibleFaces, sideFaces } = bore.own;
    const beside = (walls: readonly Wall[], turn: string): Wall[] =>
      walls.flatMap((wall) =>
        boundary
          .edgesOf(wall)
          .flatMap((edge) =>
            edge.turn === turn && edge.other.wanted && runsAlong(edge.other, bore.surface.axis) ? edge.other : [],
          ),
      );
    const flanks = mostlyRound(sideFaces)
      ? beside(
          visibleFaces.map(({ wall }) => wall),
          "convex",
        )
      : [];
    const floors = beside([...new Set(flanks)], "concave");
    return floors
      .filter((floor, index) => floors.indexOf(floor) < index)
      .flatMap((floor) => keywayTo(floor, bore, classes));
  });
}
