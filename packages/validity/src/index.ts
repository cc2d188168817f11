export { blendsSharingPattern } from "./blend-checks.ts";
export { withoutOddDrills } from "./likely-threads.ts";
export { drillOf } from "./shop/drills.ts";
export { type Limits, lengthIn, limitsOf } from "./shop/limits.ts";
export type { Approach, CutMeasurements } from "./shop/rules.ts";
export { declarationOf, tappedIn, threadAt } from "./stated-threads.ts";
export { isAbsorbed } from "./subject.ts";
export { type DryRun, type RatedFinding, Validity } from "./validity.ts";
export { isParametric, type PlacedInstance, placedIn, type ViewState } from "./view-state.ts";
