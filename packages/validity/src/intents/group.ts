import { roundTo } from "@manyview/geometry";
import type { IntentKind } from "@manyview/part";

/** Features that stand in one relation. */
export interface Group {
  readonly kind: IntentKind;
  readonly features: readonly string[];
  /** The rest of a sentence that begins with the features' names, or with those of all but the host. */
  readonly claim: string;
  /** Whether the last feature is what the others are nested in, or cut out of. */
  readonly hosted?: boolean;
}

/** Numbers as a key. The offset keeps round numbers away from the edges of the rounding. */
export const keyOf = (...numbers: readonly number[]): string =>
  numbers.map((value) => roundTo(value + 0.0000382, 4)).join();
