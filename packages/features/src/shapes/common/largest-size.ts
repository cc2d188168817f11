/** Sizes are searched in steps of one over this, in mm or degrees. */
const STEPS = 1000;

/** The largest size below one that is too large, for which `fits` holds. Undefined if there is none. */
export function largestBelow(tooLarge: number, fits: (size: number) => boolean): number | undefined {
  let [low, high] = [0, Math.ceil(tooLarge * STEPS)];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (fits(middle / STEPS)) low = middle;
    else high = middle;
  }
  return low > 0 ? low / STEPS : undefined;
}
