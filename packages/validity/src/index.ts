export { isDescribed, type Placed, placedIn, type Scene } from "./scene.ts";
export { drillOf } from "./shop/drills.ts";
export { type Limits, lengthIn, limitsOf } from "./shop/limits.ts";
export type { Approach, Survey } from "./shop/rules.ts";
export { isAbsorbed } from "./subject.ts";
export { type Judged, type Rehearse, Validity } from "./validity.ts";
