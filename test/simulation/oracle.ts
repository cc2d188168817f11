// The test oracle. It records each value that is written, and decides in the end whether any was lost. It uses only
// what each author could see, and shares no code with the server's conflict detection. Apart from locks, no value is
// written twice, so a value identifies its write.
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

/** In mm. Written values differ by at least 0.001, so this only allows for rounding. */
const TOLERANCE = 1e-6;

/**
 * Whether a conflict may be between two moves of one feature in different views. It is no write conflict, which would
 * have a subject, and each side is an edit with a length.
 */
const isBetweenLengths = ({ subject, sides }) =>
  !subject && sides.every(({ guards, unit, value }) => !guards && unit === "mm" && typeof value === "number");

const claims = ({ value }, write) =>
  equalJson(value, write.value) || (isObject(value) && "class" in value && holds(value, write));

/** Whether the document's current value for the key comes from this write. */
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
  /**
   * Each is { author, view, id, entity, key, value }, the Yjs ids of its `item` and `map`, and finally an `outcome`.
   */
  writes = [];
  #serial = 0;
  #cleared = new Set();
  #moveStarts = [];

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

  /** Someone moves a feature that they see at this distance. */
  movesFrom(start) {
    this.#moveStarts.push(start);
  }

  removesOwn(author, map) {
    for (const write of this.writes)
      if (write.author === author && write.map && Y.compareIDs(write.map, map)) write.isRemoved = true;
  }

  /** The claims in the history that say someone removed a value which they did not remove. */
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

  /** Someone who sees `part` overwrites one key of an entity. Without a key, they remove the entity. */
  overwrites(part, { view, entity, key }) {
    const concerns = (write) =>
      key === undefined || (write.key === key && (write.view === view || !PER_VIEW_KEYS.includes(key)));
    this.#end((write) => write.entity === entity && concerns(write) && shows(part, write), "overwritten");
  }

  /** Someone has chosen against this side of a conflict. */
  overrules(conflict, side) {
    this.#end(
      (write) => claims(side, write) || (isBetweenLengths(conflict) && this.#isMoveOf(side, write)),
      "overruled",
    );
  }

  /** Between two moves, a side's value is how far the feature moved, and not the distance that was written. */
  #isMoveOf(side, { view, id, entity, key, author, value }) {
    if (key !== "position.x" || view !== side.view || author !== side.author || !side.features.includes(id))
      return false;
    // The move starts where the views last agreed: at a distance that someone saw, or one that someone wrote.
    const starts = [
      ...this.#moveStarts.filter((start) => start.view === view && start.id === id),
      ...this.writes.filter((write) => write.entity === entity && write.key === key).map((write) => write.value),
    ];
    // The sign depends on the feature's own axes.
    return starts.some(
      ({ distance }) => Math.abs(Math.abs(value.distance - distance) - Math.abs(side.value)) < TOLERANCE,
    );
  }

  /** A request applies to the server's current part, so it has seen every value that its history entry replaced. */
  requested({ changes, effects }) {
    for (const { before } of [...changes, ...effects].flatMap((change) => change.values ?? change))
      this.#end((write) => equalJson(before, write.value), "overwritten");
  }

  /** Gives each remaining write its outcome. */
  close(part, conflicts, history, log, stored) {
    this.#end((write) => shows(part, write), "in the part");
    this.#end((write) => conflicts.some(({ sides }) => sides.some((side) => claims(side, write))), "in a conflict");
    const updates = log.map(({ update }) => Y.decodeUpdate(update));
    const updateCarrying = ({ item }) => item && updates.find((update) => structIn(update, item));
    // A value that lost to a concurrent write is no longer on its author's screen, but they did see it.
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
    // Resolving a conflict between two features with one id turns one pocket into another. A later edit then applies to
    // that one.
    this.#end((write) => write.map && isCurrent(stored, write), "in the part");
    this.#end(() => true, "lost");
  }

  #end(test, outcome) {
    for (const write of this.writes) if (write.outcome === undefined && test(write)) write.outcome = outcome;
  }
}
