// The numbers of a solid's surfaces. Those that are equal within their noise become one, and round if they may.
import { item, maxBy, roundTo } from "@manyview/geometry";

export interface SharedValue {
  value: number;
  /** Whether it is a round number, which should stay as it is. */
  round: boolean;
}

/** A number as it was read. Its `shared` is its own until the scale is settled, and then may be shared. */
export interface Measurement {
  shared: SharedValue;
  readonly noise: number;
}

/** What people round to, coarsest first: millimetres, and parts of an inch. */
export const LENGTH_STEPS = [1, 25.4 / 64, 0.1, 0.0254, 0.01, 0.001];

/** A step must be this many times the noise, or any number would pass for round. */
const SIGNIFICANCE = 20;

/** Numbers of one kind: radii, say, or the levels along one line. */
export class ValuePool {
  readonly #measurements: Measurement[] = [];
  readonly #steps: readonly number[];
  readonly #tolerance: number;

  /** Numbers within `tolerance` are equal, however sure they are. */
  constructor(steps: readonly number[], tolerance: number) {
    this.#steps = steps;
    this.#tolerance = tolerance;
  }

  read(value: number, noise: number): Measurement {
    const measurement = { shared: { value, round: false }, noise };
    this.#measurements.push(measurement);
    return measurement;
  }

  /** With `fromDatum`, a number is also round if its distance from the surest one is. */
  mergeAndRound(fromDatum = false): void {
    const representatives = this.#merge();
    const datum = fromDatum ? maxBy(representatives, ({ noise }) => -noise) : undefined;
    if (datum) this.#round(datum.shared, 0, datum.noise);
    for (const { shared, noise } of representatives) {
      if (shared === datum?.shared) continue;
      if (datum) this.#round(shared, datum.shared.value, noise + datum.noise);
      if (!shared.round) this.#round(shared, 0, noise);
    }
  }

  /** Each reading takes the measure of the nearest surer one that it could be. Returns those that keep their own. */
  #merge(): Measurement[] {
    const representatives: Measurement[] = [];
    for (const measurement of this.#measurements.toSorted((a, b) => a.noise - b.noise)) {
      const gapTo = ({ shared }: Measurement): number => Math.abs(shared.value - measurement.shared.value);
      let [low, high] = [0, representatives.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (item(representatives, middle).shared.value < measurement.shared.value) low = middle + 1;
        else high = middle;
      }
      const near = maxBy(
        representatives.slice(Math.max(0, low - 1), low + 1),
        (representative) => -gapTo(representative),
      );
      if (near && gapTo(near) < Math.max(this.#tolerance, near.noise + measurement.noise))
        measurement.shared = near.shared;
      else representatives.splice(low, 0, measurement);
    }
    return representatives;
  }

  #round(shared: SharedValue, datum: number, noise: number): void {
    const value = this.#steps
      .filter((step) => step > SIGNIFICANCE * noise)
      .map((step) => datum + step * Math.round((shared.value - datum) / step))
      .find((rounded) => Math.abs(rounded - shared.value) <= noise);
    if (value !== undefined) Object.assign(shared, { value: roundTo(value, 12), round: true });
  }
}
