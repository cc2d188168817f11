// Attribution: who wrote each value of the part. It is stored in the document, in the root map `signatures`, so reading
// it needs neither the log nor a running worker.

import type { Subject } from "@manyview/part";
import { type Change, changedValues, isObject, type Json, type Outcome, type WriteConflict } from "@manyview/part";
import { ROOTS, toJson } from "@manyview/part/document";
import type { Author } from "@manyview/part/protocol";
import type * as Y from "yjs";
import { workerClock } from "../state-vectors.ts";

/** Stored in the document, so its keys must not be renamed. */
export interface Attribution {
  account: string | null;
  author: string | null;
  /** The view in which the author worked. */
  view: string;
  /** The Yjs client that made the edit. Null for operations, and for an update that only deletes. */
  client: number | null;
  /** True if the engine wrote the value, by propagating the author's edit. */
  followed: boolean;
  /** The worker's clock when it wrote this attribution. */
  clock?: number;
  /** The latest worker's clock that the author had seen. */
  seen?: number;
}

/** Someone who makes an edit. */
export interface Actor {
  author: Author;
  client: number | null;
  /** The latest worker's clock that they had seen. Absent if they work on the current part, as a request does. */
  seen?: number | undefined;
}

/** Under the key null, who added or removed a feature. Under the other keys, who has changed each value since. */
type Attributions = [key: string | null, attribution: Attribution][];

export type Edit = Extract<Change, { kind: "feature" | "variable" | "name" }>;
export type AttributedEdit = { edit: Edit; attribution: Attribution };

export const isEdit = (change: Change): change is Edit => change.kind !== "view" && change.kind !== "ledger";

export function subjectOf(edit: Edit): Subject {
  if (edit.kind === "feature") return { view: edit.view, id: edit.id, key: null };
  return { view: null, id: edit.kind === "variable" ? edit.name : null, key: null };
}

/** Variables belong to the design view. The name belongs to no view, so only an owner resolves a conflict over it. */
export const owningViewOf = ({ view, id }: Subject): string => view ?? (id === null ? "part" : "design");

const entryKey = ({ view, id }: Subject): string => JSON.stringify([view, id]);
const readAttributions = (doc: Y.Doc, subject: Subject): Attributions =>
  doc.getMap<Attributions>(ROOTS.signatures).get(entryKey(subject)) ?? [];

/** A value that came with the part file has no author. */
export function readAttribution(doc: Y.Doc, subject: Subject): Attribution {
  const attributions = new Map(readAttributions(doc, subject));
  const anonymous = { account: null, author: null, view: owningViewOf(subject), client: null, followed: false };
  return attributions.get(subject.key) ?? attributions.get(null) ?? anonymous;
}

export function attributionFor({ author, client, seen }: Actor, view: string, followed = false): Attribution {
  return { account: author.id, author: author.name, view, client, followed, ...(seen !== undefined && { seen }) };
}

export const claimOf = ({ view, author }: Attribution, value: Json): WriteConflict["claims"][number] => ({
  view,
  author,
  value,
});

/** The edits that were pending in the engine's ledger, and are propagated in this outcome. */
export function releasedEdits(doc: Y.Doc, { effects }: Outcome): { author: string; view: string; id: string }[] {
  return effects.flatMap((effect) => {
    if (effect.kind !== "ledger" || effect.after !== null || !effect.key.startsWith("pending/")) return [];
    const held = toJson(doc.getMap(ROOTS.ledger).get(effect.key));
    if (!isObject(held) || typeof held.author !== "string") return [];
    return [{ author: held.author, view: String(held.view), id: String(held.id) }];
  });
}

/** Attributes each effect to the edit in another view that caused it. Call this before the outcome is written. */
export function attribute(doc: Y.Doc, outcome: Outcome, actor: Actor): AttributedEdit[] {
  const made = outcome.changes
    .filter(isEdit)
    .map((edit) => ({ edit, attribution: attributionFor(actor, owningViewOf(subjectOf(edit))) }));
  const causes = [
    ...made.map(({ attribution }) => attribution),
    ...releasedEdits(doc, outcome).map(({ author, view }) => ({ account: null, author, view, client: null })),
  ].map((cause) => ({ ...cause, followed: true }));
  const followed = outcome.effects.filter(isEdit).map((edit) => {
    const home = owningViewOf(subjectOf(edit));
    return { edit, attribution: causes.find(({ view }) => view !== home) ?? attributionFor(actor, home, true) };
  });
  return [...made, ...followed];
}

export function writeAttribution(doc: Y.Doc, { edit, attribution: withoutClock }: AttributedEdit): void {
  const [subject, clock] = [subjectOf(edit), workerClock(doc)];
  const attribution: Attribution = { seen: clock, ...withoutClock, clock };
  const values = edit.kind === "feature" && edit.before && edit.after && changedValues(edit.before, edit.after);
  const attributions = new Map(values ? readAttributions(doc, subject) : [[null, attribution]]);
  for (const { key } of values || []) attributions.set(key, attribution);
  doc.getMap<Attributions>(ROOTS.signatures).set(entryKey(subject), [...attributions]);
}

/** Each subject that an edit changes, with its new value as the only claim. */
export function currentClaims({ edit, attribution }: AttributedEdit): WriteConflict[] {
  const values = edit.kind === "feature" ? changedValues(edit.before, edit.after) : [];
  return [{ key: null, after: edit.after }, ...values].map(({ key, after }) => ({
    ...subjectOf(edit),
    key,
    claims: [claimOf(attribution, after)],
  }));
}
