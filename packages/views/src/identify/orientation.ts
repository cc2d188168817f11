// A box or a plain hole is the same cut whichever of its open sides is called its top.

import {
  directionOf,
  equivalentFrames,
  isElementary,
  openFaces,
  type Placement,
  placeAs,
  sideOf,
  withoutClass,
} from "@manyview/features";
import { parallel, sameDirection, sum, uprightness, type Vec3 } from "@manyview/geometry";
import type { Candidate } from "./candidate.ts";
import type { Setups } from "./setups.ts";

const openDirectionsOf = (placement: Placement): Vec3[] =>
  openFaces(placement)
    .flatMap((face) => sideOf(placement.class, face) ?? [])
    .map((side) => directionOf(placement.frame, side));

/** The placements of the same class that have the same solid and the same open sides. The given one comes first. */
export function orientationsOf(placement: Placement): Placement[] {
  if (!isElementary(placement.class.shape.family)) return [placement];
  const [solid, open] = [withoutClass(placement), openDirectionsOf(placement)];
  const others = equivalentFrames(solid)
    .filter((frame) => !sameDirection(frame.axes[2], placement.frame.axes[2]))
    .sort((a, b) => uprightness(b) - uprightness(a))
    .flatMap((frame) => placeAs(solid, placement.class, frame) ?? [])
    .filter((other) => openDirectionsOf(other).every((each) => open.some((own) => sameDirection(each, own))));
  return [placement, ...others];
}

/** The cut with its top toward a setup that sees most of its walls. Undefined if there is none. */
export function facingSetup({ placement, sweep }: Candidate, setups: Setups): Placement | undefined {
  const walls = [...new Set(sweep.visibleFaces.map(({ wall }) => wall))].filter(({ wanted }) => wanted);
  const directions = setups.directions.filter(
    (direction) => 2 * sum(walls, (wall) => Number(setups.seeing(wall).includes(direction))) >= walls.length,
  );
  const entersAlong = ({ frame, class: cls }: Placement, direction: Vec3): boolean =>
    (!isElementary(cls.shape.family) && cls.open.includes("bottom") ? parallel : sameDirection)(
      frame.axes[2],
      direction,
    );
  return orientationsOf(placement).find((each) => directions.some((direction) => entersAlong(each, direction)));
}
