// Keeps account of what people wrote and what they knowingly overwrote. It judges by what each of them had before
// their eyes, and shares nothing with the server's detection. No value is written twice, locks aside.
import { equalJson, flattenFeature, isObject } from "@manyview/part";
import { viewMap } from "@manyview/part/document";
import * as Y from "yjs";
import { entityOf } from "./part.ts";

/** Keys that belong to one view. The rest are dimensions, which the views have in common. */
const PER_VIEW_KEYS = ["note", "locked"];

function holds(feature, { entity, key, value }) {
  return entityOf(feature) === entity && equalJson(flattenFeature(feature).get(key), value);
}

function shows(part, write) {
  if (write.entity === "margin") return part.variables.margin === write.value;
  if (write.entity === "name") return part.name === write.value;
  const views = PER_VIEW_KEYS.includes(write.key) ? [part.views[write.view]] : Object.values(part.views);
  return views.some(({ features }) => features.some((feature) => holds(feature, write)));
}

const claims = ({ value }, write) =>
  equalJson(value, write.value) || (isObject(value) && "class" in value && holds(value, write));

/** Whether this very write is what the document holds. */
function isCurrent(doc, { view, id, key, item }) {
  const head = viewMap(doc, view).get(id)?._map.get(key);
  return head?.deleted === false && Y.compareIDs(head.lastId, item);
}

const structIn = ({ structs }, { client, clock }) =>
  structs.find(({ id, length }) => id.client === client && id.clock <= clock && clock < id.clock + length);

/** Whether the history says that the author's client discarded this write, which reached the log as `struct`. */
function isReported(write, struct, history) {
  const isCollected = struct instanceof Y.GC;
  if (!isCollected && !(struct.content instanceof Y.ContentDeleted)) return false;
  const settings = { margin: { view: null, id: "margin", key: null }, name: { view: null, id: null, key: null } };
  // A write that went along with its feature no longer names a key.
  const subject = settings[write.entity] ?? { view: write.view, id: write.id, key: isCollected ? null : write.key };
  const record = { kind: "claim", ...subject, value: null, discarded: true };
  return history.some(
    ({ author, changes }) => author.name === write.author && changes.some((each) => equalJson(each, record)),
  );
}

export class Oracle {
  /** Each is { author, view, id, thing, key, value }, with the Yjs ids of its `item` and `map`, and in the end a `outcome`. */
  writes = [];
  #serial = 0;
  #cleared = new Set();

  /** A value just above this one, which nobody has written before. */
  uniqueValue(value) {
    return Number((value + ++this.#serial / 1000).toFixed(3));
  }

  wrote(write) {
    this.writes.push(write);
    return write;
  }

  cleared(author, { view, id, key }) {
    this.#cleared.add(JSON.stringify([author, view, id, key]));
  }

  removesOwn(author, map) {
    for (const write of this.writes)
      if (write.author === author && write.map && Y.compareIDs(write.map, map)) write.isRemoved = true;
  }

  /** The claims in the history that someone removed what they never did. */
  falseRemovals(history) {
    return history.flatMap(({ author, changes }) =>
      changes.filter(
        ({ kind, view, id, key, value, discarded }) =>
          kind === "claim" &&
          value === null &&
          !discarded &&
          !this.#cleared.has(JSON.stringify([author.name, view, id, key])),
      ),
    );
  }

  /** Someone who sees `part` overwrites a key of a thing, or without a key removes the thing. */
  overwrites(part, { view, entity, key }) {
    const concerns = (write) =>
      key === undefined || (write.key === key && (write.view === view || !PER_VIEW_KEYS.includes(key)));
    this.#end((write) => write.entity === entity && concerns(write) && shows(part, write), "overwritten");
  }

  /** Someone has chosen against this side of a conflict. */
  overrules({ message }, side) {
    // Such a side shows how far its feature has moved, and not the distance that was written.
    const isShift = ({ view, id, key, author }) =>
      message.includes("shift") &&
      key === "position.x" &&
      view === side.view &&
      author === side.author &&
      side.features.includes(id);
    this.#end((write) => claims(side, write) || isShift(write), "overruled");
  }

  /** A request is made on the part as the server has it, so it has seen all that its history entry replaced. */
  requested({ changes, effects }) {
    for (const { before } of [...changes, ...effects].flatMap((change) => change.values ?? change))
      this.#end((write) => equalJson(before, write.value), "overwritten");
  }

  /** Gives each remaining write its fate. */
  close(part, conflicts, history, log, stored) {
    this.#end((write) => shows(part, write), "in the part");
    this.#end((write) => conflicts.some(({ sides }) => sides.some((side) => claims(side, write))), "in a conflict");
    const updates = log.map(({ update }) => Y.decodeUpdate(update));
    const updateCarrying = ({ item }) => item && updates.find((update) => structIn(update, item));
    // A value that lost on its author's screen is no longer shown there, yet they have seen it.
    const isReplacedUnsent = (write) => {
      const update = updateCarrying(write);
      if (!update) return false;
      const replaces = (later) =>
        ["author", "view", "id", "entity", "key"].every((field) => later[field] === write[field]) &&
        later.item.clock > write.item.clock &&
        structIn(update, later.item);
      return (write.isRemoved && Y.isDeleted(update.ds, write.map)) || this.writes.some(replaces);
    };
    const isDiscarded = (write) =>
      updateCarrying(write) && isReported(write, structIn(updateCarrying(write), write.item), history);
    this.#end(isDiscarded, "discarded by the client, and reported");
    this.#end(isReplacedUnsent, "overwritten by its author before it was sent");
    // Settling two features with one id turns one pocket into another, and an edit on its way lands on that.
    this.#end((write) => write.map && isCurrent(stored, write), "in the part");
    this.#end(() => true, "lost");
  }

  #end(test, outcome) {
    for (const write of this.writes) if (write.outcome === undefined && test(write)) write.outcome = outcome;
  }
}
