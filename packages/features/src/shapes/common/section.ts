// Sections that are given by their corners, some of which are rounded.
import {
  along2d,
  anticlockwise,
  direction2d,
  distance2d,
  dot2d,
  type Extent,
  endOf,
  extentOf,
  type Frame,
  item,
  orient2d,
  type Profile,
  RESOLUTION,
  type Segment,
  TOLERANCE,
  type Vec2,
} from "@manyview/geometry";

/** It starts the straight face that it names. With `round`, an arc takes its place. */
export interface Corner {
  readonly face: string;
  readonly from: Vec2;
  readonly round?: { readonly face: string; readonly radius: number | undefined };
}

function segmentsAt({ face, from: corner, round }: Corner, before: Vec2, after: Vec2): Segment[] {
  if (!round?.radius || round.radius < RESOLUTION) return [{ face, from: corner }];
  const [u, v] = [direction2d(corner, before), direction2d(corner, after)];
  const angle = Math.acos(dot2d(u, v));
  const setback = round.radius / Math.tan(angle / 2);
  const centre = along2d(corner, [u[0] + v[0], u[1] + v[1]], round.radius / Math.sin(angle));
  return [
    { face: round.face, from: along2d(corner, u, setback), centre, clockwise: orient2d(before, corner, after) < 0 },
    { face, from: along2d(corner, v, setback) },
  ];
}

/** The corners may run either way round. A face that the radii consume is left out. */
function sectionThrough(corners: readonly Corner[]): Profile {
  const pointAt = (index: number): Vec2 => item(corners, (index + corners.length) % corners.length).from;
  const segments = corners.flatMap((corner, index) => segmentsAt(corner, pointAt(index - 1), pointAt(index + 1)));
  return anticlockwise(segments.filter(({ from }, index) => distance2d(from, endOf(segments, index)) > TOLERANCE));
}

/** The corners are (radius, z), and the section is revolved about the frame's z. */
export const ringExtent = (frame: Frame, corners: readonly Corner[]): Extent =>
  extentOf({ kind: "revolution", frame, profile: sectionThrough(corners) });
