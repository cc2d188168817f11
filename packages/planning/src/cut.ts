import type { Entry } from "@manyview/features";
import type { Approach, CutMeasurements, PlacedInstance } from "@manyview/validity";

/** An instance that is to be machined. */
export interface Cut extends PlacedInstance {
  readonly entry: Entry;
  /** Undefined for a cut that no class explains. */
  readonly measurements: CutMeasurements | undefined;
  /** The directions of approach that the shop's limits allow, the best first. */
  readonly approaches: readonly Approach[];
  /** The cuts that it opens into. */
  readonly hosts: readonly string[];
}
