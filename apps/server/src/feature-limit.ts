// Enforces the limit on features. A view that is over the limit can still be edited, but cannot grow.
import type { Operation } from "@manyview/part";
import { viewMap, viewOfRoot } from "@manyview/part/document";
import type { Doc } from "yjs";
import { checkFeatureCount } from "./limits.ts";
import type { WriteSet } from "./write-set.ts";

/** `views` has one item for each new feature: the name of its view. */
function checkGrowth(doc: Doc, views: string[]): void {
  for (const view of new Set(views))
    checkFeatureCount(view, viewMap(doc, view).size + views.filter((each) => each === view).length);
}

export function checkUpdateFits(doc: Doc, { written }: WriteSet): void {
  const views = written.flatMap(({ root, keys: [id = "", ...inner] }) =>
    inner.length > 0 || doc.getMap(root).has(id) ? [] : (viewOfRoot(root) ?? []),
  );
  checkGrowth(doc, views);
}

export function checkOperationsFit(doc: Doc, operations: Operation[]): void {
  checkGrowth(
    doc,
    operations.flatMap((operation) => (operation.op === "add" ? operation.view : [])),
  );
}
