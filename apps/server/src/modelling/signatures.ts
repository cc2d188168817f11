// Who is behind each value of the part. It is kept in the document, so it needs neither the log nor a running worker.

import type { Subject } from "@manyview/part";
import { type Change, changedValues, isObject, type Json, type Outcome, type WriteConflict } from "@manyview/part";
import { ROOTS } from "@manyview/part/document";
import type { Author } from "@manyview/part/protocol";
import type * as Y from "yjs";
import { workerClock } from "../vectors.ts";

export interface Signature {
  account: string | null;
  author: string | null;
  /** Where the author worked. */
  view: string;
  /** The Yjs client that made the edit. Operations have none, nor has an update that only deletes. */
  client: number | null;
  /** The engine wrote the value, in consequence of the author's edit. */
  followed: boolean;
  /** The worker's clock when it signed. */
  clock?: number;
  /** The worker's clock as far as the author had seen. */
  seen?: number;
}

/** Someone who makes an edit. */
export interface Hand {
  author: Author;
  client: number | null;
  /** The worker's clock as far as they had seen, unless they work on the part as it stands. */
  seen?: number | undefined;
}

/** The signature on a feature's addition or removal, under the key null, and those on its values since. */
type Signatures = [key: string | null, signature: Signature][];

export type Edit = Extract<Change, { kind: "feature" | "variable" | "name" }>;
export type SignedEdit = { edit: Edit; signature: Signature };

export const isEdit = (change: Change): change is Edit => change.kind !== "view" && change.kind !== "ledger";

export function subjectOf(edit: Edit): Subject {
  if (edit.kind === "feature") return { view: edit.view, id: edit.id, key: null };
  return { view: null, id: edit.kind === "variable" ? edit.name : null, key: null };
}

/** Variables count as the design view's. The name is in no view, so only an owner settles a conflict over it. */
export const homeOf = ({ view, id }: Subject): string => view ?? (id === null ? "part" : "design");

const entryKey = ({ view, id }: Subject): string => JSON.stringify([view, id]);
const signaturesOn = (doc: Y.Doc, subject: Subject): Signatures =>
  doc.getMap<Signatures>(ROOTS.signatures).get(entryKey(subject)) ?? [];

/** What came with the part file has no author. */
export function signatureOn(doc: Y.Doc, subject: Subject): Signature {
  const signatures = new Map(signaturesOn(doc, subject));
  const unsigned = { account: null, author: null, view: homeOf(subject), client: null, followed: false };
  return signatures.get(subject.key) ?? signatures.get(null) ?? unsigned;
}

export function signatureOf({ author, client, seen }: Hand, view: string, followed = false): Signature {
  return { account: author.id, author: author.name, view, client, followed, ...(seen !== undefined && { seen }) };
}

export const claimOf = ({ view, author }: Signature, value: Json): WriteConflict["claims"][number] => ({
  view,
  author,
  value,
});

/** The edits that the engine had held back, and has let through in this outcome. */
export function releasedEdits(doc: Y.Doc, { effects }: Outcome): { author: string; view: string; id: string }[] {
  return effects.flatMap((effect) => {
    if (effect.kind !== "ledger" || effect.after !== null || !effect.key.startsWith("pending/")) return [];
    const held = doc.getMap(ROOTS.ledger).get(effect.key);
    if (!isObject(held) || typeof held.author !== "string") return [];
    return [{ author: held.author, view: String(held.view), id: String(held.id) }];
  });
}

/** An effect is put down to the edit in another view that it follows. Call this before the outcome is written. */
export function attribute(doc: Y.Doc, outcome: Outcome, hand: Hand): SignedEdit[] {
  const made = outcome.changes
    .filter(isEdit)
    .map((edit) => ({ edit, signature: signatureOf(hand, homeOf(subjectOf(edit))) }));
  const causes = [
    ...made.map(({ signature }) => signature),
    ...releasedEdits(doc, outcome).map(({ author, view }) => ({ account: null, author, view, client: null })),
  ].map((cause) => ({ ...cause, followed: true }));
  const followed = outcome.effects.filter(isEdit).map((edit) => {
    const home = homeOf(subjectOf(edit));
    return { edit, signature: causes.find(({ view }) => view !== home) ?? signatureOf(hand, home, true) };
  });
  return [...made, ...followed];
}

export function sign(doc: Y.Doc, { edit, signature: unstamped }: SignedEdit): void {
  const [subject, clock] = [subjectOf(edit), workerClock(doc)];
  const signature: Signature = { seen: clock, ...unstamped, clock };
  const values = edit.kind === "feature" && edit.before && edit.after && changedValues(edit.before, edit.after);
  const signatures = new Map(values ? signaturesOn(doc, subject) : [[null, signature]]);
  for (const { key } of values || []) signatures.set(key, signature);
  doc.getMap<Signatures>(ROOTS.signatures).set(entryKey(subject), [...signatures]);
}

/** All that an edit changes, each with the claim that now stands on it. */
export function standingClaims({ edit, signature }: SignedEdit): WriteConflict[] {
  const values = edit.kind === "feature" ? changedValues(edit.before, edit.after) : [];
  return [{ key: null, after: edit.after }, ...values].map(({ key, after }) => ({
    ...subjectOf(edit),
    key,
    claims: [claimOf(signature, after)],
  }));
}
