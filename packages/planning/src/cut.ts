import type { Entry } from "@manyview/features";
import type { Approach, Placed, Survey } from "@manyview/validity";

/** An instance that is to be machined. */
export interface Cut extends Placed {
  readonly entry: Entry;
  /** What no class explains has none. */
  readonly survey: Survey | undefined;
  /** The ways to come at it that the shop's limits allow, the best first. */
  readonly ways: readonly Approach[];
  /** The cuts that it opens into. */
  readonly hosts: readonly string[];
}
