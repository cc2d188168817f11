// Merges an update's writes to one feature, one variable or the part's name into the current state. Two writes are
// concurrent if neither author had seen the other's. Yjs would silently keep the one with the higher client id. Here
// the current value stays, and the value that arrives later becomes a claim in a write conflict.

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
  /** The edit without its conflicting values. It may change nothing. */
  edit: Edit;
  writeConflicts: WriteConflict[];
  /** Makes the document match `edit`, whichever values Yjs chose. It must run as the worker. */
  repair(): void;
}

/**
 * Call this after the update is applied. `writes` are its writes to one entry of a root map. `cleared` are the keys
 * whose values it deleted after someone else had overwritten them. The key null means the whole entry.
 */
export type Merge = (writes: Map<unknown, Map<string, Write>>, cleared: (string | null)[]) => Merged;

/** The value of one key before the update, and the id of the write that set it. */
interface CurrentValue {
  head: Y.ID | null;
  value: Json;
}

const ABSENT: CurrentValue = { head: null, value: null };

function currentValueIn(map: Y.Map<unknown>, key: string): CurrentValue {
  return { head: map._map.get(key)?.lastId ?? null, value: toJson(map.get(key)) };
}

/**
 * An edit never conflicts with its own client's earlier edits, nor with what the engine changed in the author's view
 * because of the author's edits.
 */
function isOwn({ doc, actor }: IncomingEdit, subject: Subject, value: Json): boolean {
  const { account, client, view, followed } = readAttribution(doc, subject);
  if (account !== actor.author.id) return false;
  return (
    (client !== null && client === actor.client) || (view === owningViewOf(subject) && (followed || value === null))
  );
}

/** The current value's claim takes its attribution from `key`, which by default is the subject's key. */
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

/**
 * The value that a write stands for. If the update also deletes it, the author may have cleared it. But if the author
 * had not seen the current value, Yjs may have deleted it as the loser. Then it still counts.
 */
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

/**
 * Records the current value of a variable, or of the part's name if `name` is null. Call it before the update is
 * applied.
 */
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

/** Records a feature's state before the update is applied, and merges the update into that state afterwards. */
export class FeatureMerger {
  readonly #incoming: IncomingEdit;
  readonly #subject: Subject & { view: string; id: string };
  readonly #features: Y.Map<unknown>;
  readonly #before: StoredFeature | null;
  /** The feature's entry in its view's map, if the feature exists. */
  readonly #entry: Y.Item | undefined;
  readonly #current: Map<string, CurrentValue>;
  readonly #writeConflicts: WriteConflict[] = [];
  /** The map entries that count as this feature after the merge. Later edits to any of them apply to it. */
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
    // A value with no JSON form, such as a Y.Array or bytes, still counts as a feature entry.
    const isEntry = write?.isAlsoDeleted === false && (write.item.content.getContent().at(-1) ?? null) !== null;
    const late = asFeature(subject.id, (write && writtenValue(write, hasSeen, incoming)) ?? (isEntry ? {} : null));
    // The author added and removed a feature of their own, and never knew of this one.
    if (late === null && entry && !isDeleted(entry.lastId)) return before;
    if (equalJson(late, before)) {
      if (write) this.#equivalentEntries.push(write.item);
      return before;
    }
    // Removing a map deletes each of its values that the author has. Any other value is an edit that they had not seen.
    // A removal that is resent after a reconnect also deletes the values that the client received in between.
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

  /**
   * Yjs ignores the deletion of a value that is already overwritten. Here it becomes a claim against the current value.
   */
  #claimCleared(keys: (string | null)[]): void {
    for (const key of keys.includes(null) ? [null] : keys) {
      const subject = { ...this.#subject, key };
      const value = key === null ? this.#before : (this.#current.get(key) ?? ABSENT).value;
      if (isWriteConflict(this.#incoming, subject, value, null, false))
        this.#writeConflicts.push(writeConflictOver(this.#incoming, subject, value, null));
    }
  }

  /** Yjs discards an edit to a removed feature. Here the feature as it was, with that edit, becomes a claim. */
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
    // The map of a conflicting feature with the same id must be deleted. Otherwise its author's next edits would be
    // taken for edits of the current feature.
    if (!this.#equivalentEntries.some((entry) => entry === head())) this.#features.delete(id);
    writeChanges(doc, [edit]);
    const [entry, map] = [head(), mapOf(head())];
    if (!entry || !map || entry.deleted) return;
    for (const old of this.#equivalentEntries) noteSuccessor(doc, old, entry);
    for (const { key } of this.#writeConflicts) if (key !== null && !map.has(key)) writeTombstone(map, key);
  }
}
