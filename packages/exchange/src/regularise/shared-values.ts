// The numbers of a solid's surfaces. Numbers that are equal within their noise are merged, and then rounded if
// possible.
import { item, maxBy, roundTo } from "@manyview/geometry";

export interface SharedValue {
  value: number;
  /** Whether it is a round number, which should stay as it is. */
  round: boolean;
}

/** A number as it was read. After `mergeAndRound`, several measurements may refer to the same `shared` value. */
export interface Measurement {
  shared: SharedValue;
  readonly noise: number;
}

/** The steps that designers round to, coarsest first: 1 mm, 1/64 in, 0.1 mm, 0.001 in, 0.01 mm and 0.001 mm. */
export const LENGTH_STEPS = [1, 25.4 / 64, 0.1, 0.0254, 0.01, 0.001];

/** A step must be this many times the noise. Otherwise any number would count as round. */
const SIGNIFICANCE = 20;

/** Removes the floating-point noise of multiplying by a step. */
const DECIMALS = 12;

/** Numbers of one kind, such as all radii, or all coordinates along one line. */
export class ValuePool {
  readonly #measurements: Measurement[] = [];
  readonly #steps: readonly number[];
  readonly #tolerance: number;

  /** Numbers within `tolerance` of each other are always merged, even if their noise is smaller. */
  constructor(steps: readonly number[], tolerance: number) {
    this.#steps = steps;
    this.#tolerance = tolerance;
  }

  read(value: number, noise: number): Measurement {
    const measurement = { shared: { value, round: false }, noise };
    this.#measurements.push(measurement);
    return measurement;
  }

  /** With `fromDatum`, a number also counts as round if its distance from the most accurate number is round. */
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

  /**
   * Merges each measurement with the nearest more accurate one within the noise. Returns those that keep their own
   * value.
   */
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
    if (value !== undefined) Object.assign(shared, { value: roundTo(value, DECIMALS), round: true });
  }
}
