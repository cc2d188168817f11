// The numbers of a solid's surfaces. Those that are equal within their noise become one, and round if they may.
import { item, maxBy, roundTo } from "@manyview/geometry";

export interface Measure {
  value: number;
  /** Whether it is a round number, which should stay as it is. */
  round: boolean;
}

/** A number as it was read. Its `measure` is its own until the scale is settled, and then may be shared. */
export interface Reading {
  measure: Measure;
  readonly noise: number;
}

/** What people round to, coarsest first: millimetres, and parts of an inch. */
export const LENGTH_STEPS = [1, 25.4 / 64, 0.1, 0.0254, 0.01, 0.001];

/** A step must be this many times the noise, or any number would pass for round. */
const SIGNIFICANCE = 20;

/** Numbers of one kind: radii, say, or the levels along one line. */
export class Scale {
  readonly #readings: Reading[] = [];
  readonly #steps: readonly number[];
  readonly #tolerance: number;

  /** Numbers within `tolerance` are equal, however sure they are. */
  constructor(steps: readonly number[], tolerance: number) {
    this.#steps = steps;
    this.#tolerance = tolerance;
  }

  read(value: number, noise: number): Reading {
    const reading = { measure: { value, round: false }, noise };
    this.#readings.push(reading);
    return reading;
  }

  /** With `fromDatum`, a number is also round if its distance from the surest one is. */
  settle(fromDatum = false): void {
    const leaders = this.#share();
    const datum = fromDatum ? maxBy(leaders, ({ noise }) => -noise) : undefined;
    if (datum) this.#round(datum.measure, 0, datum.noise);
    for (const { measure, noise } of leaders) {
      if (measure === datum?.measure) continue;
      if (datum) this.#round(measure, datum.measure.value, noise + datum.noise);
      if (!measure.round) this.#round(measure, 0, noise);
    }
  }

  /** Each reading takes the measure of the nearest surer one that it could be. Returns those that keep their own. */
  #share(): Reading[] {
    const leaders: Reading[] = [];
    for (const reading of this.#readings.toSorted((a, b) => a.noise - b.noise)) {
      const gapTo = ({ measure }: Reading): number => Math.abs(measure.value - reading.measure.value);
      let [low, high] = [0, leaders.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (item(leaders, middle).measure.value < reading.measure.value) low = middle + 1;
        else high = middle;
      }
      const near = maxBy(leaders.slice(Math.max(0, low - 1), low + 1), (leader) => -gapTo(leader));
      if (near && gapTo(near) < Math.max(this.#tolerance, near.noise + reading.noise)) reading.measure = near.measure;
      else leaders.splice(low, 0, reading);
    }
    return leaders;
  }

  #round(measure: Measure, datum: number, noise: number): void {
    const value = this.#steps
      .filter((step) => step > SIGNIFICANCE * noise)
      .map((step) => datum + step * Math.round((measure.value - datum) / step))
      .find((rounded) => Math.abs(rounded - measure.value) <= noise);
    if (value !== undefined) Object.assign(measure, { value: roundTo(value, 12), round: true });
  }
}
