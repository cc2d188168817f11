// Refuses what a part's document cannot hold: too many features, or a key that Yjs would alter. A view that is over the
// limit can still be edited, but cannot grow.
import { flattenFeature, type JsonObject, type Operation, type Part } from "@manyview/part";
import { checkKeys, viewMap, viewOfRoot } from "@manyview/part/document";
import type { Doc } from "yjs";
import { checkFeatureCount } from "./limits.ts";
import type { WriteSet } from "./write-set.ts";

/** `views` has one item for each new feature: the name of its view. */
function checkGrowth(doc: Doc, views: string[]): void {
  for (const view of new Set(views))
    checkFeatureCount(view, viewMap(doc, view).size + views.filter((each) => each === view).length);
}

/** Takes a feature, or a patch of one. */
function checkKeysOf(id: string, values: JsonObject): void {
  checkKeys([id, ...flattenFeature({ ...values, id }).keys()]);
}

export function checkPartFits({ views, ledger = {} }: Part): void {
  checkKeys(Object.keys(ledger));
  for (const [view, { features }] of Object.entries(views)) {
    checkFeatureCount(view, features.length);
    for (const feature of features) checkKeysOf(feature.id, feature);
  }
}

export function checkUpdateFits(doc: Doc, { written }: WriteSet): void {
  const views = written.flatMap(({ root, keys: [id = "", ...inner] }) =>
    inner.length > 0 || doc.getMap(root).has(id) ? [] : (viewOfRoot(root) ?? []),
  );
  checkGrowth(doc, views);
}

export function checkOperationsFit(doc: Doc, operations: Operation[]): void {
  for (const operation of operations) {
    if (operation.op === "add") checkKeysOf(operation.feature.id, operation.feature);
    else if (operation.op === "set") checkKeysOf(operation.feature, operation);
    else if (operation.op === "detach" && operation.id !== undefined) checkKeys([operation.id]);
  }
  checkGrowth(
    doc,
    operations.flatMap((operation) => (operation.op === "add" || operation.op === "detach" ? operation.view : [])),
  );
}
