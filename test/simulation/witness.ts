// Keeps account of what people wrote and what they knowingly overwrote. It judges by what each of them had before
// their eyes, and shares nothing with the server's detection. No value is written twice, locks aside.
import { equalJson, flattenFeature, isObject } from "@manyview/part";
import { thingOf } from "./part.ts";

/** Keys that belong to one view. The rest are dimensions, which the views have in common. */
const UNFOLLOWED = ["note", "locked"];

function holds(feature, { thing, key, value }) {
  return thingOf(feature) === thing && equalJson(flattenFeature(feature).get(key), value);
}

function shows(part, write) {
  if (write.thing === "margin") return part.variables.margin === write.value;
  if (write.thing === "name") return part.name === write.value;
  const views = UNFOLLOWED.includes(write.key) ? [part.views[write.view]] : Object.values(part.views);
  return views.some(({ features }) => features.some((feature) => holds(feature, write)));
}

const claims = ({ value }, write) =>
  equalJson(value, write.value) || (isObject(value) && "class" in value && holds(value, write));

export class Witness {
  /** Each is { author, view, id, thing, key, value }, and has a `fate` once it need no longer be kept. */
  writes = [];
  #serial = 0;

  /** A value just above this one, which nobody has written before. */
  fresh(value) {
    return Number((value + ++this.#serial / 1000).toFixed(3));
  }

  wrote(write) {
    this.writes.push(write);
    return write;
  }

  /** Someone who sees `part` overwrites a key of a thing, or without a key removes the thing. */
  overwrites(part, { view, thing, key }, fate = "overwritten") {
    const concerns = (write) =>
      key === undefined || (write.key === key && (write.view === view || !UNFOLLOWED.includes(key)));
    this.#end((write) => write.thing === thing && concerns(write) && shows(part, write), fate);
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
  close(part, conflicts) {
    const retired = Object.entries(part.ledger ?? {}).filter(([key]) => key.startsWith("retired/"));
    this.#end((write) => shows(part, write), "in the part");
    this.#end((write) => conflicts.some(({ sides }) => sides.some((side) => claims(side, write))), "in a conflict");
    // Between two connected clients, the server cannot tell whether a removal had seen a note in another view.
    const isRetired = (write) =>
      UNFOLLOWED.includes(write.key) && retired.some(([, { feature }]) => holds(feature, write));
    this.#end(isRetired, "retired with its feature");
    this.#end(() => true, "lost");
  }

  #end(test, fate) {
    for (const write of this.writes) if (write.fate === undefined && test(write)) write.fate = fate;
  }
}
