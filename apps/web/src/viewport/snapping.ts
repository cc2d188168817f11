/** The smallest round step that is at least `least`: 1, 2 or 5 times a power of ten, or for inches a power of two. */
export function snapStep(least: number, inInches: boolean): number {
  if (inInches) return 2 ** Math.ceil(Math.log2(least));
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * ([1, 2, 5].find((each) => each * decade >= least) ?? 10);
}
