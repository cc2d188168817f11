// Merges what an update does to one feature, variable or name into what stands. Yjs would settle crossed writes by
// client id, and silently. Here the standing value stays, and the late one becomes a claim against it.

import type { Subject } from "@manyview/part";
import { equalJson, isObject, type Json, type StoredFeature, type WriteConflict } from "@manyview/part";
import { asFeature, featureFrom, readFeature, readName, toJson, viewMap, writeChanges } from "@manyview/part/document";
import type { CausalContext } from "@manyview/store";
import * as Y from "yjs";
import { isUnseen } from "../state-vectors.ts";
import type { WriteSet } from "../write-set.ts";
import { type Actor, attributionFor, claimOf, type Edit, owningViewOf, readAttribution } from "./attribution.ts";
import { contentOf, isSucceededBy, mapOf, noteSuccessor, type Write, writeTombstone } from "./writes.ts";

export interface IncomingEdit {
  doc: Y.Doc;
  actor: Actor;
  deletes: WriteSet["deletes"];
  context: CausalContext | undefined;
}

export interface Merged {
  /** Without the late values. It may change nothing. */
  edit: Edit;
  writeConflicts: WriteConflict[];
  /** For the worker to run: it makes the document hold `edit`, whatever Yjs chose. */
  repair(): void;
}

/**
 * To be called once the update is applied, with its writes to this entry of a root map, and the keys in it whose
 * values it `cleared` after they had been overwritten. The key null stands for the entry itself.
 */
export type Merge = (writes: Map<unknown, Map<string, Write>>, cleared: (string | null)[]) => Merged;

/** One key as it stood before the update. */
interface CurrentValue {
  head: Y.ID | null;
  value: Json;
}

const ABSENT: CurrentValue = { head: null, value: null };

function currentValueIn(map: Y.Map<unknown>, key: string): CurrentValue {
  return { head: map._map.get(key)?.lastId ?? null, value: toJson(map.get(key)) };
}

/** Nobody's edits cross their own: neither their client's, nor what the engine tidied in their view for them. */
function isOwn({ doc, actor }: IncomingEdit, subject: Subject, value: Json): boolean {
  const { account, client, view, followed } = readAttribution(doc, subject);
  if (account !== actor.author.id) return false;
  return (
    (client !== null && client === actor.client) || (view === owningViewOf(subject) && (followed || value === null))
  );
}

/** `key` says whose signature stands against the late value, if not that on the subject itself. */
function writeConflictOver(
  { doc, actor }: IncomingEdit,
  subject: Subject,
  current: Json,
  late: Json,
  key = subject.key,
): WriteConflict {
  const claims = [
    claimOf(readAttribution(doc, { ...subject, key }), current),
    claimOf(attributionFor(actor, owningViewOf(subject)), late),
  ];
  return { ...subject, claims };
}

/** A withdrawn value that had not seen its rival may have lost to it, so it still counts. */
function writtenValue({ item, isAlsoDeleted }: Write, hasSeen: boolean, { deletes }: IncomingEdit): Json {
  return isAlsoDeleted && hasSeen ? null : contentOf(item, isAlsoDeleted ? undefined : deletes);
}

function isWriteConflict(
  incoming: IncomingEdit,
  subject: Subject,
  current: Json,
  late: Json,
  hasSeen: boolean,
): boolean {
  return !hasSeen && !equalJson(current, late) && !isOwn(incoming, subject, current);
}

/** Notes how a variable stands, or with no `name` the part's name. */
export function prepareSettingMerge(incoming: IncomingEdit, map: Y.Map<unknown>, name: string | null): Merge {
  const { doc } = incoming;
  const [key, subject] = [name ?? "name", { view: null, id: name, key: null }];
  const { head, value } = currentValueIn(map, key);
  const oldName = readName(doc);
  const editTo = (after: Json): Edit =>
    name === null
      ? { kind: "name", before: oldName, after: typeof after === "string" ? after : readName(doc) }
      : { kind: "variable", name, before: value, after };

  return (writes, cleared) => {
    const write = writes.get(map)?.get(key);
    const isCleared = name !== null && cleared.includes(null);
    const hasSeen = write ? Y.compareIDs(write.base, head) : !isCleared;
    const remaining = isCleared ? null : toJson(map.get(key));
    const { before, after } = editTo(write ? writtenValue(write, hasSeen, incoming) : remaining);
    const isConflict = isWriteConflict(incoming, subject, before, after, hasSeen);
    const edit = editTo(isConflict ? before : after);
    const repair = (): void => {
      writeChanges(doc, [edit]);
      if (isConflict && before === null) writeTombstone(map, key);
    };
    return { edit, writeConflicts: isConflict ? [writeConflictOver(incoming, subject, before, after)] : [], repair };
  };
}

/** Notes how a feature stands, and then merges an update into that. */
export class FeatureMerger {
  readonly #incoming: IncomingEdit;
  readonly #subject: Subject & { view: string; id: string };
  readonly #features: Y.Map<unknown>;
  readonly #before: StoredFeature | null;
  /** The view's entry for the feature, if that is present. */
  readonly #entry: Y.Item | undefined;
  readonly #current: Map<string, CurrentValue>;
  readonly #writeConflicts: WriteConflict[] = [];
  /** The entries whose later edits are meant for the feature as it comes out of this merge. */
  #equivalentEntries: Y.Item[];

  constructor(incoming: IncomingEdit, view: string, id: string) {
    this.#incoming = incoming;
    this.#subject = { view, id, key: null };
    this.#features = viewMap(incoming.doc, view);
    this.#before = readFeature(incoming.doc, view, id);
    this.#entry = this.#before ? this.#features._map.get(id) : undefined;
    this.#equivalentEntries = this.#entry ? [this.#entry] : [];
    const map = mapOf(this.#entry);
    this.#current = new Map(map ? [...map._map.keys()].map((key) => [key, currentValueIn(map, key)]) : []);
  }

  readonly merge: Merge = (writes, cleared) => {
    const { view, id } = this.#subject;
    const write = writes.get(this.#features)?.get(id);
    const after = write || this.#entry?.deleted ? this.#replace(write) : this.#mergeValues(writes);
    if (!write && this.#entry?.deleted === false) this.#claimCleared(cleared);
    const edit: Edit = { kind: "feature", view, id, before: this.#before, after };
    return { edit, writeConflicts: this.#writeConflicts, repair: () => this.#repair(edit) };
  };

  /** The feature is added, removed or replaced as a whole. */
  #replace(write: Write | undefined): StoredFeature | null {
    const [incoming, subject, entry, before] = [this.#incoming, this.#subject, this.#entry, this.#before];
    const isDeleted = (id: Y.ID | null): boolean => id !== null && Y.isDeleted(incoming.deletes, id);
    const hasSeen = !write || !entry || Y.compareIDs(write.base, entry.lastId);
    // What has no JSON form, a list or bytes, is still an entry.
    const isEntry = write?.isAlsoDeleted === false && (write.item.content.getContent().at(-1) ?? null) !== null;
    const late = asFeature(subject.id, (write && writtenValue(write, hasSeen, incoming)) ?? (isEntry ? {} : null));
    // The author added and removed a feature of their own, and never knew of this one.
    if (late === null && entry && !isDeleted(entry.lastId)) return before;
    if (equalJson(late, before)) {
      if (write) this.#equivalentEntries.push(write.item);
      return before;
    }
    // Removing a map deletes each of its values that the author has, so any other is an edit that they had not seen.
    // A removal that had to be sent again also deletes those that their client heard of afterwards.
    const isSeen = (id: Y.ID | null): boolean =>
      id !== null && isDeleted(id) && !(incoming.context?.heard && isUnseen(incoming.context.seen, id));
    const clockOf = (key: string): number => readAttribution(incoming.doc, { ...subject, key }).clock ?? 0;
    const [unseen] = [...this.#current]
      .filter(
        ([key, { head, value }]) => value !== null && !isSeen(head) && !isOwn(incoming, { ...subject, key }, value),
      )
      .sort(([a], [b]) => clockOf(b) - clockOf(a));
    if (unseen || isWriteConflict(incoming, subject, before, late, hasSeen)) {
      this.#writeConflicts.push(writeConflictOver(incoming, subject, before, late, hasSeen ? unseen?.[0] : null));
      return before;
    }
    this.#equivalentEntries = write ? [write.item] : [];
    return late;
  }

  /** Some of the feature's values are edited, perhaps in a map that has been removed since. */
  #mergeValues(writes: Parameters<Merge>[0]): StoredFeature | null {
    const [incoming, entry, present] = [this.#incoming, this.#entry, mapOf(this.#entry)];
    const values = new Map([...(present ?? [])].map(([key, value]) => [key, toJson(value)]));
    for (const [map, inMap] of writes) {
      const parentEntry = map instanceof Y.Map && map.parent === this.#features ? map._item : null;
      if (parentEntry && entry && isSucceededBy(incoming.doc, parentEntry, entry))
        for (const [key, write] of inMap) values.set(key, this.#mergeValue(key, write, parentEntry === entry));
      else if (parentEntry) this.#claimRemoved(parentEntry, inMap);
    }
    return present ? featureFrom(this.#subject.id, values) : this.#before;
  }

  #mergeValue(key: string, write: Write, inPresentMap: boolean): Json {
    const [incoming, subject] = [this.#incoming, { ...this.#subject, key }];
    const { head, value } = this.#current.get(key) ?? ABSENT;
    const hasSeen = inPresentMap
      ? Y.compareIDs(write.base, head)
      : equalJson(write.base && contentOf(Y.getItem(incoming.doc.store, write.base)), value);
    const late = writtenValue(write, hasSeen && inPresentMap, incoming);
    if (!isWriteConflict(incoming, subject, value, late, hasSeen)) return late;
    this.#writeConflicts.push(writeConflictOver(incoming, subject, value, late));
    return value;
  }

  /** Yjs ignores the deletion of a value that has been overwritten. It is a claim against the one that stands. */
  #claimCleared(keys: (string | null)[]): void {
    for (const key of keys.includes(null) ? [null] : keys) {
      const subject = { ...this.#subject, key };
      const value = key === null ? this.#before : (this.#current.get(key) ?? ABSENT).value;
      if (isWriteConflict(this.#incoming, subject, value, null, false))
        this.#writeConflicts.push(writeConflictOver(this.#incoming, subject, value, null));
    }
  }

  /** Yjs discards an edit to a removed feature. Its claim is the feature as it was, with that edit. */
  #claimRemoved(parentEntry: Y.Item, writes: Map<string, Write>): void {
    const lastContent = contentOf(parentEntry);
    const edits = [...writes].map(([key, { item }]): [string, Json] => [key, contentOf(item)]);
    const late = asFeature(this.#subject.id, {
      ...(isObject(lastContent) && lastContent),
      ...Object.fromEntries(edits),
    });
    if (!equalJson(late, this.#before))
      this.#writeConflicts.push(writeConflictOver(this.#incoming, this.#subject, this.#before, late));
  }

  #repair(edit: Edit): void {
    const [{ doc }, { id }] = [this.#incoming, this.#subject];
    const head = (): Y.Item | undefined => this.#features._map.get(id);
    // A rival's map must go, or their next edits would pass for edits of the feature that stands.
    if (!this.#equivalentEntries.some((entry) => entry === head())) this.#features.delete(id);
    writeChanges(doc, [edit]);
    const [entry, map] = [head(), mapOf(head())];
    if (!entry || !map || entry.deleted) return;
    for (const old of this.#equivalentEntries) noteSuccessor(doc, old, entry);
    for (const { key } of this.#writeConflicts) if (key !== null && !map.has(key)) writeTombstone(map, key);
  }
}
