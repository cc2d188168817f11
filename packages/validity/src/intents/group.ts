import { roundTo } from "@manyview/geometry";
import type { IntentKind } from "@manyview/part";

/** Features that stand in one relation. */
export interface Group {
  readonly kind: IntentKind;
  readonly features: readonly string[];
  /** The rest of a sentence that begins with the features' names, or with those of all but the host. */
  readonly predicate: string;
  /** Whether the last feature is what the others are nested in, or cut out of. */
  readonly hosted?: boolean;
  /** For mirror images in several planes: how many. */
  readonly planes?: number;
}

/** It keeps the numbers that people type away from the points where rounding goes either way. */
const KEY_OFFSET = 0.0000382;

/** A key that is equal for numbers that are equal to four decimals. */
export const keyOf = (...numbers: readonly number[]): string =>
  numbers.map((value) => roundTo(value + KEY_OFFSET, 4)).join();
