import { create, real53 } from "lib0/prng";

/** Random choices that a seed determines. */
export function randomFrom(seed) {
  const generator = create(seed);
  const below = (count) => Math.floor(real53(generator) * count);
  return {
    below,
    pick: (items) => items[below(items.length)],
    /** Takes pairs of a whole weight and an item. */
    weighted(pairs) {
      let left = below(pairs.reduce((total, [weight]) => total + weight, 0));
      return pairs.find(([weight]) => {
        left -= weight;
        return left < 0;
      })[1];
    },
  };
}
