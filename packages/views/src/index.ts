export { type Counterparts, counterpartsIn } from "./counterparts.ts";
export { STANDARD_VIEWS, type ViewDefinition } from "./definitions.ts";
export { clashKey, conflictOver, contest, editFor } from "./follow/clashes.ts";
export { keyOf, Ledger } from "./follow/ledger.ts";
export { reconcile } from "./follow/reconcile.ts";
export { resolve } from "./follow/resolve.ts";
export { openView } from "./open.ts";
export { ProductModel } from "./product-model.ts";
export type { View } from "./view.ts";
