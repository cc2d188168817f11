// Merges what an update does to one feature, variable or name into what stands. Yjs would settle crossed writes by
// client id, and silently. Here the standing value stays, and the late one becomes a claim against it.

import type { Subject } from "@manyview/part";
import { equalJson, isObject, type Json, type StoredFeature, type WriteConflict } from "@manyview/part";
import { asFeature, featureFrom, readFeature, readName, toJson, viewMap, writeChanges } from "@manyview/part/document";
import type { Sight } from "@manyview/store";
import * as Y from "yjs";
import type { Footprint } from "../footprint.ts";
import { isBeyond } from "../vectors.ts";
import { claimOf, type Edit, type Hand, homeOf, signatureOf, signatureOn } from "./signatures.ts";
import { bury, contentOf, isSucceededBy, mapOf, noteSuccessor, type Write } from "./writes.ts";

export interface Arrival {
  doc: Y.Doc;
  hand: Hand;
  deletes: Footprint["deletes"];
  sight: Sight | undefined;
}

export interface Merged {
  /** Without the late values. It may change nothing. */
  edit: Edit;
  writeConflicts: WriteConflict[];
  /** For the worker to run: it makes the document hold `edit`, whatever Yjs chose. */
  mend(): void;
}

/**
 * To be called once the update is applied, with its writes to this entry of a root map, and the keys in it whose
 * values it `cleared` after they had been overwritten. The key null stands for the entry itself.
 */
export type Merge = (writes: Map<unknown, Map<string, Write>>, cleared: (string | null)[]) => Merged;

/** One key as it stood before the update. */
interface Standing {
  head: Y.ID | null;
  value: Json;
}

const ABSENT: Standing = { head: null, value: null };

function standingIn(map: Y.Map<unknown>, key: string): Standing {
  return { head: map._map.get(key)?.lastId ?? null, value: toJson(map.get(key)) };
}

/** Nobody's edits cross their own: neither their client's, nor what the engine tidied in their view for them. */
function isOwn({ doc, hand }: Arrival, subject: Subject, value: Json): boolean {
  const { account, client, view, followed } = signatureOn(doc, subject);
  if (account !== hand.author.id) return false;
  return (client !== null && client === hand.client) || (view === homeOf(subject) && (followed || value === null));
}

/** `key` says whose signature stands against the late value, if not that on the subject itself. */
function writeConflictOver(
  { doc, hand }: Arrival,
  subject: Subject,
  standing: Json,
  late: Json,
  key = subject.key,
): WriteConflict {
  const claims = [
    claimOf(signatureOn(doc, { ...subject, key }), standing),
    claimOf(signatureOf(hand, homeOf(subject)), late),
  ];
  return { ...subject, claims };
}

/** A withdrawn value that had not seen its rival may have lost to it, so it still counts. */
function written({ item, withdrawn }: Write, hasSeen: boolean, { deletes }: Arrival): Json {
  return withdrawn && hasSeen ? null : contentOf(item, withdrawn ? undefined : deletes);
}

function crosses(arrival: Arrival, subject: Subject, standing: Json, late: Json, hasSeen: boolean): boolean {
  return !hasSeen && !equalJson(standing, late) && !isOwn(arrival, subject, standing);
}

/** Notes how a variable stands, or with no `name` the part's name. */
export function watchSetting(arrival: Arrival, map: Y.Map<unknown>, name: string | null): Merge {
  const { doc } = arrival;
  const [key, subject] = [name ?? "name", { view: null, id: name, key: null }];
  const { head, value } = standingIn(map, key);
  const oldName = readName(doc);
  const editTo = (after: Json): Edit =>
    name === null
      ? { kind: "name", before: oldName, after: typeof after === "string" ? after : readName(doc) }
      : { kind: "variable", name, before: value, after };

  return (writes, cleared) => {
    const write = writes.get(map)?.get(key);
    const isCleared = name !== null && cleared.includes(null);
    const hasSeen = write ? Y.compareIDs(write.base, head) : !isCleared;
    const left = isCleared ? null : toJson(map.get(key));
    const { before, after } = editTo(write ? written(write, hasSeen, arrival) : left);
    const crossed = crosses(arrival, subject, before, after, hasSeen);
    const edit = editTo(crossed ? before : after);
    const mend = (): void => {
      writeChanges(doc, [edit]);
      if (crossed && before === null) bury(map, key);
    };
    return { edit, writeConflicts: crossed ? [writeConflictOver(arrival, subject, before, after)] : [], mend };
  };
}

/** Notes how a feature stands, and then merges an update into that. */
export class FeatureWatch {
  readonly #arrival: Arrival;
  readonly #subject: Subject & { view: string; id: string };
  readonly #features: Y.Map<unknown>;
  readonly #before: StoredFeature | null;
  /** The view's entry for the feature, if that is present. */
  readonly #entry: Y.Item | undefined;
  readonly #standing: Map<string, Standing>;
  readonly #writeConflicts: WriteConflict[] = [];
  /** The entries whose later edits are meant for the feature as it comes out of this merge. */
  #lineage: Y.Item[];

  constructor(arrival: Arrival, view: string, id: string) {
    this.#arrival = arrival;
    this.#subject = { view, id, key: null };
    this.#features = viewMap(arrival.doc, view);
    this.#before = readFeature(arrival.doc, view, id);
    this.#entry = this.#before ? this.#features._map.get(id) : undefined;
    this.#lineage = this.#entry ? [this.#entry] : [];
    const map = mapOf(this.#entry);
    this.#standing = new Map(map ? [...map._map.keys()].map((key) => [key, standingIn(map, key)]) : []);
  }

  readonly merge: Merge = (writes, cleared) => {
    const { view, id } = this.#subject;
    const write = writes.get(this.#features)?.get(id);
    const after = write || this.#entry?.deleted ? this.#replace(write) : this.#revise(writes);
    if (!write && this.#entry?.deleted === false) this.#claimCleared(cleared);
    const edit: Edit = { kind: "feature", view, id, before: this.#before, after };
    return { edit, writeConflicts: this.#writeConflicts, mend: () => this.#mend(edit) };
  };

  /** The feature is added, removed or replaced as a whole. */
  #replace(write: Write | undefined): StoredFeature | null {
    const [arrival, subject, entry, before] = [this.#arrival, this.#subject, this.#entry, this.#before];
    const isDeleted = (id: Y.ID | null): boolean => id !== null && Y.isDeleted(arrival.deletes, id);
    const hasSeen = !write || !entry || Y.compareIDs(write.base, entry.lastId);
    // What has no JSON form, a list or bytes, is still an entry.
    const isEntry = write?.withdrawn === false && (write.item.content.getContent().at(-1) ?? null) !== null;
    const late = asFeature(subject.id, (write && written(write, hasSeen, arrival)) ?? (isEntry ? {} : null));
    // The author added and removed a feature of their own, and never knew of this one.
    if (late === null && entry && !isDeleted(entry.lastId)) return before;
    if (equalJson(late, before)) {
      if (write) this.#lineage.push(write.item);
      return before;
    }
    // Removing a map deletes each of its values that the author has, so any other is an edit that they had not seen.
    // A removal that had to be sent again also deletes those that their client heard of afterwards.
    const isSeen = (id: Y.ID | null): boolean =>
      id !== null && isDeleted(id) && !(arrival.sight?.heard && isBeyond(arrival.sight.seen, id));
    const clockOf = (key: string): number => signatureOn(arrival.doc, { ...subject, key }).clock ?? 0;
    const [unseen] = [...this.#standing]
      .filter(
        ([key, { head, value }]) => value !== null && !isSeen(head) && !isOwn(arrival, { ...subject, key }, value),
      )
      .sort(([a], [b]) => clockOf(b) - clockOf(a));
    if (unseen || crosses(arrival, subject, before, late, hasSeen)) {
      this.#writeConflicts.push(writeConflictOver(arrival, subject, before, late, hasSeen ? unseen?.[0] : null));
      return before;
    }
    this.#lineage = write ? [write.item] : [];
    return late;
  }

  /** Some of the feature's values are edited, perhaps in a map that has been removed since. */
  #revise(writes: Parameters<Merge>[0]): StoredFeature | null {
    const [arrival, entry, present] = [this.#arrival, this.#entry, mapOf(this.#entry)];
    const values = new Map([...(present ?? [])].map(([key, value]) => [key, toJson(value)]));
    for (const [map, inMap] of writes) {
      const holder = map instanceof Y.Map && map.parent === this.#features ? map._item : null;
      if (holder && entry && isSucceededBy(arrival.doc, holder, entry))
        for (const [key, write] of inMap) values.set(key, this.#mergeValue(key, write, holder === entry));
      else if (holder) this.#claimRemoved(holder, inMap);
    }
    return present ? featureFrom(this.#subject.id, values) : this.#before;
  }

  #mergeValue(key: string, write: Write, inPresentMap: boolean): Json {
    const [arrival, subject] = [this.#arrival, { ...this.#subject, key }];
    const { head, value } = this.#standing.get(key) ?? ABSENT;
    const hasSeen = inPresentMap
      ? Y.compareIDs(write.base, head)
      : equalJson(write.base && contentOf(Y.getItem(arrival.doc.store, write.base)), value);
    const late = written(write, hasSeen && inPresentMap, arrival);
    if (!crosses(arrival, subject, value, late, hasSeen)) return late;
    this.#writeConflicts.push(writeConflictOver(arrival, subject, value, late));
    return value;
  }

  /** Yjs ignores the deletion of a value that has been overwritten. It is a claim against the one that stands. */
  #claimCleared(keys: (string | null)[]): void {
    for (const key of keys.includes(null) ? [null] : keys) {
      const subject = { ...this.#subject, key };
      const value = key === null ? this.#before : (this.#standing.get(key) ?? ABSENT).value;
      if (crosses(this.#arrival, subject, value, null, false))
        this.#writeConflicts.push(writeConflictOver(this.#arrival, subject, value, null));
    }
  }

  /** Yjs discards an edit to a removed feature. Its claim is the feature as it was, with that edit. */
  #claimRemoved(holder: Y.Item, writes: Map<string, Write>): void {
    const remains = contentOf(holder);
    const edits = [...writes].map(([key, { item }]): [string, Json] => [key, contentOf(item)]);
    const late = asFeature(this.#subject.id, { ...(isObject(remains) && remains), ...Object.fromEntries(edits) });
    if (!equalJson(late, this.#before))
      this.#writeConflicts.push(writeConflictOver(this.#arrival, this.#subject, this.#before, late));
  }

  #mend(edit: Edit): void {
    const [{ doc }, { id }] = [this.#arrival, this.#subject];
    const head = (): Y.Item | undefined => this.#features._map.get(id);
    // A rival's map must go, or their next edits would pass for edits of the feature that stands.
    if (!this.#lineage.some((entry) => entry === head())) this.#features.delete(id);
    writeChanges(doc, [edit]);
    const [entry, map] = [head(), mapOf(head())];
    if (!entry || !map || entry.deleted) return;
    for (const old of this.#lineage) noteSuccessor(doc, old, entry);
    for (const { key } of this.#writeConflicts) if (key !== null && !map.has(key)) bury(map, key);
  }
}
