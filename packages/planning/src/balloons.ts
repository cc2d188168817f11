// Where the numbers go on a setup's picture: beside their features, and clear of each other.
type Pixel = readonly [x: number, y: number];

export const BALLOON_RADIUS = 21;

const PITCH = 2 * BALLOON_RADIUS + 4;

/** A balloon stays this far from every marked point, so that it hides none. */
const SPOT_CLEARANCE = 0.7 * PITCH;
/** Past this a leader is too long to follow. */
const MAX_RINGS = 5;

/** The nearest first, and in each ring from the upper right. */
function* placesAround([x, y]: Pixel): Generator<Pixel> {
  for (let ring = 1; ring <= MAX_RINGS; ring++)
    for (let step = 0; step < 8 * ring; step++) {
      const angle = (Math.PI / 4) * (step / ring - 1);
      yield [Math.round(x + ring * PITCH * Math.cos(angle)), Math.round(y + ring * PITCH * Math.sin(angle))];
    }
}

/** If a picture is too crowded, a balloon is drawn on its anchor. */
export function balloonsFor<T extends { readonly anchor: Pixel }>(
  marks: readonly T[],
  width: number,
  height: number,
): (T & { readonly centre: Pixel })[] {
  const centres: Pixel[] = [];
  const isFree = ([x, y]: Pixel): boolean =>
    Math.min(x, y, width - x, height - y) > PITCH / 2 &&
    centres.every((other) => Math.hypot(x - other[0], y - other[1]) >= PITCH) &&
    marks.every(({ anchor }) => Math.hypot(x - anchor[0], y - anchor[1]) >= SPOT_CLEARANCE);
  return marks.map((mark) => {
    const centre = [...placesAround(mark.anchor)].find(isFree) ?? mark.anchor;
    centres.push(centre);
    return { ...mark, centre };
  });
}
