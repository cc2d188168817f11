// Chooses the candidates that explain the walls at the least cost: a weighted set cover, in which every wall counts the same.
import { Heap, sum, type Vec3 } from "@manyview/geometry";
import { type Candidate, COST } from "./candidate.ts";

class Cover {
  readonly chosen = new Set<Candidate>();
  readonly #by = new Map<Vec3, Set<Candidate>>();

  gainOf({ samples }: Candidate): number {
    return sum(samples, (sample) => Number(!this.#by.get(sample)?.size));
  }

  /**
   * The new samples that it explains, for its cost. A candidate that mostly repeats the chosen ones is worth up to a
   * third less.
   */
  gainPerCost(candidate: Candidate): number {
    const gain = this.gainOf(candidate);
    return gain / candidate.cost / (1 + (1 - gain / candidate.samples.length) / 2) || 0;
  }

  add(candidate: Candidate): void {
    this.chosen.add(candidate);
    for (const sample of candidate.samples) this.#by.set(sample, (this.#by.get(sample) ?? new Set()).add(candidate));
  }

  remove(candidate: Candidate): void {
    this.chosen.delete(candidate);
    for (const sample of candidate.samples) this.#by.get(sample)?.delete(candidate);
  }

  /** Removes those of some candidates that the rest make unnecessary, the costliest first. Returns them. */
  prune(among: Iterable<Candidate>): Candidate[] {
    const order = [...among].sort((a, b) => b.cost - a.cost || a.samples.length - b.samples.length);
    return order.filter((candidate) => {
      const needless = candidate.samples.every((sample) => (this.#by.get(sample)?.size ?? 0) > 1);
      if (needless) this.remove(candidate);
      return needless;
    });
  }

  /** Adds a candidate if that allows others to be removed which cost more. */
  swapIn(candidate: Candidate): void {
    const overlapping = new Set(candidate.samples.flatMap((sample) => [...(this.#by.get(sample) ?? [])]));
    if (sum(overlapping, ({ cost }) => cost) <= candidate.cost) return;
    this.add(candidate);
    const dropped = this.prune(overlapping);
    const own = sum(candidate.samples, (sample) => Number(this.#by.get(sample)?.size === 1));
    if (sum(dropped, ({ cost }) => cost) > candidate.cost + COST.join / 2 && 2 * own > candidate.samples.length) return;
    for (const each of dropped) this.add(each);
    this.remove(candidate);
  }
}

export function cheapestCover(candidates: readonly Candidate[]): Candidate[] {
  const cover = new Cover();
  const queue = new Heap<Candidate>();
  for (const candidate of candidates) queue.push(candidate, cover.gainPerCost(candidate));
  // Choosing a candidate can only lower the scores of the others. So a score is updated only when it comes to the top.
  for (let candidate = queue.pop(); candidate; candidate = queue.pop()) {
    const score = cover.gainPerCost(candidate);
    if (score > 0 && score >= queue.topKey) cover.add(candidate);
    else if (score > 0) queue.push(candidate, score);
  }
  cover.prune(cover.chosen);
  for (const candidate of candidates) if (!cover.chosen.has(candidate)) cover.swapIn(candidate);
  return [...cover.chosen];
}
