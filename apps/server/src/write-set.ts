// Finds where a Yjs update would write, without applying it. `applyUpdate` cannot be undone, so all checks come first.
import { isNestedWithin } from "@manyview/part";
import { ROOTS, toJson } from "@manyview/part/document";
import type { Place } from "@manyview/store";
import * as Y from "yjs";
import { RequestError } from "./request-error.ts";

export interface WriteSet {
  /** The Yjs clients whose new writes the update contains. */
  clients: number[];
  /** Each written key, with the id of its new value. A write is listed after the write that it overwrites. */
  written: (Place & { id: Y.ID })[];
  /** The values that the update newly deletes. A reconnecting client also repeats all its old deletes. */
  deleted: Place[];
  /** The deletes of values that are already deleted: the last id of each item. */
  repeated: Y.ID[];
  deletes: DeleteSet;
  /** The client garbage-collected some writes together with their map, so their keys are unknown. */
  hasCollected: boolean;
}

/** The update depends on changes that the document does not have. */
export class MissingDependencyError extends RequestError {
  constructor() {
    super(400, "The update depends on changes that the server has not received.");
  }
}

/** The client has updates from the server that the server itself no longer has. See sync/stamps.ts. */
export class AheadError extends RequestError {
  constructor() {
    super(409, "This copy of the part is newer than the server's, which has been restored from a backup.");
  }
}

type Struct = Y.Item | Y.GC;
type DeleteSet = ReturnType<typeof Y.decodeUpdate>["ds"];

/** Yjs and its encoder recurse, so depth is bounded for maps and for plain values. */
const MAX_DEPTH = 32;

const malformed = (reason: string): RequestError => new RequestError(400, `The update is malformed: ${reason}.`);

/** A value that is stored as text counts with the depth of what it stands for. */
const isShallow = (value: unknown): boolean =>
  isNestedWithin(value, MAX_DEPTH) && isNestedWithin(toJson(value), MAX_DEPTH);

function checkContent({ content, rightOrigin, origin, parentSub }: Y.Item): void {
  const isValue = [Y.ContentAny, Y.ContentBinary, Y.ContentDeleted, Y.ContentType].some((is) => content instanceof is);
  if (!isValue || rightOrigin || (origin === null && parentSub === null))
    throw new RequestError(400, "A part's document can hold only maps and plain values.");
  if (content instanceof Y.ContentAny && !content.arr.every(isShallow))
    throw new RequestError(400, `A value is nested more than ${MAX_DEPTH} levels deep.`);
}

/** Undefined if the struct has been garbage-collected. Yjs discards any write into such a struct. */
export function placeInDocument(struct: Struct): Place | undefined {
  if (!(struct instanceof Y.Item) || !(struct.parent instanceof Y.AbstractType)) return undefined;
  const key = struct.parentSub ?? "";
  if (!struct.parent._item) return { root: Y.findRootTypeKey(struct.parent), keys: [key] };
  const outer = placeInDocument(struct.parent._item);
  return outer && { ...outer, keys: [...outer.keys, key] };
}

/** The update's structs by client. Each run must continue exactly where the document ends. */
function runsOf(doc: Y.Doc, structs: Y.AbstractStruct[]): Map<number, Struct[]> {
  const runs = new Map<number, Struct[]>();
  let previous: Struct | undefined;
  for (const struct of structs) {
    if (!(struct instanceof Y.Item || struct instanceof Y.GC)) throw new MissingDependencyError();
    if (!(struct.length > 0 && Number.isSafeInteger(struct.id.clock + struct.length)))
      throw malformed("a change has no length");
    const { client, clock } = struct.id;
    const run = runs.get(client) ?? [];
    if (run.length > 0 && run.at(-1) !== previous) throw malformed("a client is listed twice");
    if (clock !== endOf(doc, client, run)) throw new MissingDependencyError();
    run.push(struct);
    runs.set(client, run);
    previous = struct;
  }
  return runs;
}

function endOf(doc: Y.Doc, client: number, run: Struct[] | undefined): number {
  const last = run?.at(-1);
  return last ? last.id.clock + last.length : Y.getState(doc.store, client);
}

/** Finds each struct's place, in an order in which Yjs could integrate them. Throws if there is no such order. */
function placesWritten(doc: Y.Doc, runs: Map<number, Struct[]>): WriteSet["written"] {
  const places = new Map<Struct, Place | undefined>();
  const placed = new Map<number, Struct[]>([...runs.keys()].map((client) => [client, []]));
  const isKnown = ({ client, clock }: Y.ID): boolean => clock < endOf(doc, client, placed.get(client));

  function placeOfId(id: Y.ID): Place | undefined {
    if (id.clock < Y.getState(doc.store, id.client)) return placeInDocument(Y.getItem(doc.store, id));
    const run = placed.get(id.client) ?? [];
    const struct = run[Y.findIndexSS(run, id.clock)];
    return struct && places.get(struct);
  }

  /** An overwrite names only the item that it replaces, and a first write only its parent and key. */
  function placeOfItem({ origin, parent, parentSub }: Y.Item): Place | undefined {
    if (origin) return placeOfId(origin);
    if (!(parent instanceof Y.ID)) return { root: String(parent), keys: [parentSub ?? ""] };
    const outer = placeOfId(parent);
    if (outer && outer.keys.length >= MAX_DEPTH)
      throw new RequestError(400, `Maps are nested more than ${MAX_DEPTH} levels deep.`);
    return outer && { ...outer, keys: [...outer.keys, parentSub ?? ""] };
  }

  function place(struct: Struct): boolean {
    if (!(struct instanceof Y.Item)) {
      places.set(struct, undefined);
      return true;
    }
    const needed = struct.origin ?? struct.parent;
    if (needed instanceof Y.ID && !isKnown(needed)) return false;
    const found = placeOfItem(struct);
    if (found?.root === ROOTS.stamps) throw new AheadError();
    checkContent(struct);
    places.set(struct, found);
    return true;
  }

  const total = [...runs.values()].reduce((sum, run) => sum + run.length, 0);
  while (places.size < total) {
    const before = places.size;
    for (const [client, done] of placed) {
      const run = runs.get(client) ?? [];
      for (let next = run[done.length]; next && place(next); next = run[done.length]) done.push(next);
    }
    if (places.size === before) throw new MissingDependencyError();
  }
  return [...places].flatMap(([{ id, length }, found]) =>
    found ? [{ ...found, id: Y.createID(id.client, id.clock + length - 1) }] : [],
  );
}

function deletedBy(
  doc: Y.Doc,
  deletes: DeleteSet,
  runs: Map<number, Struct[]>,
): Pick<WriteSet, "deleted" | "repeated"> {
  const deleted: Place[] = [];
  const repeated: Y.ID[] = [];
  for (const [client, ranges] of deletes.clients) {
    const structs = doc.store.clients.get(client) ?? [];
    let end = 0;
    for (const { clock, len } of ranges) {
      if (!(len > 0 && clock >= end)) throw malformed("its deletes are empty or out of order");
      end = clock + len;
      if (end > endOf(doc, client, runs.get(client))) throw new MissingDependencyError();
      if (clock >= Y.getState(doc.store, client)) continue;
      for (let index = Y.findIndexSS(structs, clock); ; index++) {
        const struct = structs[index];
        if (!struct || struct.id.clock >= end) break;
        const place = struct.deleted ? undefined : placeInDocument(struct);
        if (place) deleted.push(place);
        else if (struct instanceof Y.Item)
          repeated.push(Y.createID(client, Math.min(end, struct.id.clock + struct.length) - 1));
      }
    }
  }
  return { deleted, repeated };
}

/**
 * Apart from deletes, the update must contain nothing that the document has. Throws a RequestError if it cannot be
 * applied.
 */
export function writeSetOf(doc: Y.Doc, update: Uint8Array): WriteSet {
  const { structs, ds } = Y.decodeUpdate(update);
  const runs = runsOf(doc, structs);
  const written = placesWritten(doc, runs);
  const hasCollected = structs.some((struct) => struct instanceof Y.GC);
  return { clients: [...runs.keys()], written, ...deletedBy(doc, ds, runs), deletes: ds, hasCollected };
}
