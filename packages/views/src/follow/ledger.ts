// The records that following keeps between edits, which are saved with the part. They hold the agreed state of what has
// changed since all views last agreed, the open conflicts, and the retired features: those that following has removed.
import { type FeatureUpdate, type Library, type Placement, type ShapeGeometry, withNature } from "@manyview/features";
import {
  anyJson,
  type Change,
  type Conflict,
  equalJson,
  type Json,
  type StoredFeature,
  type WriteConflict,
} from "@manyview/part";
import { z } from "zod";

/** An instance that a person has changed and the other views have yet to follow. */
export interface Pending {
  readonly view: string;
  readonly id: string;
  /** As it was in the agreed state; absent if it did not exist. */
  readonly was?: Placement;
  readonly feature?: StoredFeature;
  readonly author?: string;
}

export interface Retired {
  readonly view: string;
  readonly id: string;
  readonly was: Placement;
  readonly feature: StoredFeature;
}

/** It includes the feature, which may have been removed by the time that a side is chosen. */
export type OpenWriteConflict = WriteConflict & { feature?: StoredFeature };

/** How many retired features are remembered, in case an undo brings them back. */
const MAX_RETIRED = 100;

const vector = z.tuple([z.number(), z.number(), z.number()]);
const recordSchema = z.object({
  view: z.string(),
  id: z.string(),
  was: z
    .object({
      class: z.string(),
      nature: z.enum(["additive", "subtractive"]),
      frame: z.object({ origin: vector, axes: z.tuple([vector, vector, vector]) }),
      params: z.record(z.string(), z.number()),
      shape: anyJson.optional(),
      roundEnds: z
        .array(z.object({ face: z.enum(["top", "bottom"]), point: vector, axis: vector, radius: z.number() }))
        .optional(),
    })
    .optional(),
  feature: z.object({ id: z.string() }).catchall(anyJson).optional(),
  author: z.string().optional(),
});
const conflictSchema = z.object({
  id: z.string(),
  message: z.string(),
  sides: z.array(
    z.object({
      id: z.string(),
      view: z.string(),
      features: z.array(z.string()),
      author: z.string().nullable(),
      value: anyJson,
      unit: z.string().optional(),
      guards: z.boolean().optional(),
    }),
  ),
});

const writeConflictSchema = z.object({
  view: z.string().nullable(),
  id: z.string().nullable(),
  key: z.string().nullable(),
  claims: z.array(z.object({ view: z.string(), author: z.string().nullable(), value: anyJson })).min(2),
  feature: z.object({ id: z.string() }).catchall(anyJson).optional(),
});

/** A placement's geometry is saved under the key `shape`. */
const encodePlacement = ({ class: cls, frame, params, geometry, roundEnds }: Placement): object => ({
  class: cls.name,
  frame,
  params,
  shape: geometry,
  nature: cls.nature,
  roundEnds,
});

const encode = ({ was, ...rest }: Pending): Json =>
  JSON.parse(JSON.stringify({ ...rest, was: was && encodePlacement(was) }));

/** One kind of record. Its keys in the saved part start with its prefix. */
class RecordSet<Item> {
  readonly #prefix: string;
  readonly #encode: (item: Item) => Json;
  readonly #items = new Map<string, Item>();
  readonly #saved = new Map<string, Item | undefined>();

  constructor(prefix: string, encodeItem: (item: Item) => Json) {
    this.#prefix = prefix;
    this.#encode = encodeItem;
  }

  get(key: string): Item | undefined {
    return this.#items.get(key);
  }

  all(): Item[] {
    return [...this.#items.values()];
  }

  set(key: string, item: Item | undefined): void {
    if (!this.#saved.has(key)) this.#saved.set(key, this.get(key));
    if (item) this.#items.set(key, item);
    else this.#items.delete(key);
  }

  entries(): [string, Json][] {
    return [...this.#items].map(([key, item]) => [`${this.#prefix}/${key}`, this.#encode(item)]);
  }

  takeChanges(): Change[] {
    const json = (item: Item | undefined): Json => (item ? this.#encode(item) : null);
    const changed = [...this.#saved].filter(([key, old]) => !equalJson(json(old), json(this.get(key))));
    this.#saved.clear();
    return changed.map(([key]) => ({ kind: "ledger", key: `${this.#prefix}/${key}`, after: json(this.get(key)) }));
  }
}

export const keyOf = ({ view, id }: { view: string; id: string }): string => `${view}/${id}`;

export class Ledger {
  readonly pending = new RecordSet<Pending>("pending", encode);
  readonly retired = new RecordSet<Retired>("retired", encode);
  readonly conflicts = new RecordSet<Conflict>("conflict", (conflict) => conflict);

  readonly writeConflicts = new RecordSet<OpenWriteConflict>("clash", (writeConflict) => writeConflict);
  readonly #recordSets = [this.pending, this.conflicts, this.writeConflicts, this.retired];

  /** Reads saved records. Returns the keys of those that it could not read. */
  load(records: Readonly<Record<string, Json>>, libraryOf: (view: string) => Library | undefined): string[] {
    const unread = Object.keys(records).filter((key) => !this.#read(key, records[key], libraryOf));
    this.takeChanges();
    return unread;
  }

  save(): Record<string, Json> | undefined {
    const entries = this.#recordSets.flatMap((recordSet) => recordSet.entries());
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }

  takeChanges(): Change[] {
    return this.#recordSets.flatMap((recordSet) => recordSet.takeChanges());
  }

  /** Notes a person's edit. The agreed state of an instance is the one before the first edit not yet followed. */
  note(view: string, updates: readonly FeatureUpdate[], author: string | undefined): void {
    for (const { before, after } of updates) {
      const [old, next] = [
        new Map(before?.instances.map((each) => [each.id, each])),
        new Map(after?.instances.map((each) => [each.id, each])),
      ];
      // An edit may change only which features precede this one. That can change the natures of cells although nothing
      // moves.
      const relations = (entry: typeof before): unknown => [
        entry?.stored.prevails,
        [...(entry?.declaration?.precedents ?? [])].sort(),
      ];
      const reordered = !equalJson(relations(before), relations(after));
      for (const id of new Set([...old.keys(), ...next.keys()])) {
        if (old.get(id) === next.get(id) && !reordered) continue;
        const agreed = this.pending.get(keyOf({ view, id })) ?? {
          view,
          id,
          was: old.get(id)?.placement,
          feature: before?.stored,
        };
        this.pending.set(keyOf(agreed), { ...agreed, author });
      }
    }
  }

  /** Whether a feature that is not in its view may yet come back under this id. */
  reserves(view: string, id: string): boolean {
    const key = keyOf({ view, id });
    return (
      !!(this.pending.get(key) ?? this.retired.get(key)) ||
      this.writeConflicts.all().some((writeConflict) => writeConflict.view === view && writeConflict.id === id)
    );
  }

  retire(record: Retired): void {
    this.retired.set(keyOf(record), record);
    for (const oldest of this.retired.all().slice(0, -MAX_RETIRED)) this.retired.set(keyOf(oldest), undefined);
  }

  #read(key: string, value: unknown, libraryOf: (view: string) => Library | undefined): boolean {
    if (key.startsWith("clash/")) {
      const { data } = writeConflictSchema.safeParse(value);
      if (data) this.writeConflicts.set(key.slice("clash/".length), data);
      return data !== undefined;
    }
    if (key.startsWith("conflict/")) {
      const { data } = conflictSchema.safeParse(value);
      if (data) this.conflicts.set(data.id, data);
      return data !== undefined;
    }
    const { data } = recordSchema.safeParse(value);
    const library = data && libraryOf(data.view);
    const cls = data?.was && library?.get(data.was.class);
    if (!data || !library || (data.was && !cls)) return false;
    const was = data.was &&
      cls && {
        class: withNature(cls, data.was.nature),
        frame: data.was.frame,
        params: data.was.params,
        geometry: data.was.shape as ShapeGeometry | undefined,
        roundEnds: data.was.roundEnds,
      };
    if (key.startsWith("pending/")) this.pending.set(keyOf(data), { ...data, was });
    else if (key.startsWith("retired/") && was && data.feature)
      this.retired.set(keyOf(data), { ...data, was, feature: data.feature });
    else return false;
    return true;
  }
}
