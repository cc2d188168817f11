// Computes the edit that reverts a history entry. It propagates to the other views like any edit.

import type { Engine } from "@manyview/engine";
import {
  type Change,
  changedValues,
  equalJson,
  type FeatureChange,
  flattenFeature,
  type Json,
  type Outcome,
  type Subject,
  subjectInWords,
  withValues,
} from "@manyview/part";
import { ROOTS, readFeature, readName, toJson } from "@manyview/part/document";
import type { Author, HistoryEntry, RecordedChange } from "@manyview/part/protocol";
import type { Doc } from "yjs";
import { type Edit, isEdit, readAttribution, subjectOf } from "./attribution.ts";

/** The entry can no longer be reverted. The message says why. */
export class UndoBlockedError extends Error {}

class Inverse {
  readonly #doc: Doc;
  readonly #author: Author;
  /** One entry may change a feature twice, by removing it and adding it again. */
  readonly #written = new Map<string, Edit & { kind: "feature" }>();

  constructor(doc: Doc, author: Author) {
    this.#doc = doc;
    this.#author = author;
  }

  of(change: RecordedChange): Edit[] {
    switch (change.kind) {
      case "feature":
        return [this.#feature(change)];
      case "variable": {
        const now = toJson(this.#doc.getMap(ROOTS.variables).get(change.name));
        this.#requireUnchanged({ view: null, id: change.name, key: null }, now, change.after);
        return [{ ...change, before: now, after: change.before }];
      }
      case "name":
        this.#requireUnchanged({ view: null, id: null, key: null }, readName(this.#doc), change.after);
        return [{ ...change, before: change.after, after: change.before }];
      case "claim":
        throw new UndoBlockedError(
          `your edit of ${subjectInWords(change)} was made at the same time as another edit, and ${change.discarded ? "was discarded" : "became a conflict"}`,
        );
      default:
        return [];
    }
  }

  #feature({ action, view, id, values }: RecordedChange & { kind: "feature" }): Edit {
    const subject = { view, id, key: null };
    const earlier = this.#written.get(`${view}.${id}`);
    const before = earlier ? earlier.after : readFeature(this.#doc, view, id);
    if ((action === "removed") !== (before === null)) throw this.#changedSince(subject, before ? "added" : "removed");

    const flat = before ? flattenFeature(before) : new Map<string, Json>();
    const expected = new Map(values.map(({ key, after }) => [key, after]));
    // Reverting an addition would also remove whatever has been written on the feature since.
    const keys = action === "added" ? changedValues(null, before).map(({ key }) => key) : [];
    for (const key of [...expected.keys(), ...keys])
      this.#requireUnchanged({ ...subject, key }, flat.get(key) ?? null, expected.get(key) ?? null);
    const restored = values.map(({ key, before: old }) => [key, old] as const);
    const edit = {
      kind: "feature",
      view,
      id,
      before,
      after: action === "added" ? null : withValues(before ?? { id }, restored),
    } as const;
    this.#written.set(`${view}.${id}`, edit);
    return edit;
  }

  /** A value that the engine changed by propagating the author's own edits does not block the undo. */
  #requireUnchanged(subject: Subject, now: Json, expected: Json): void {
    const { account, followed } = readAttribution(this.#doc, subject);
    if (!equalJson(now, expected) && !(followed && account === this.#author.id))
      throw this.#changedSince(subject, "changed");
  }

  #changedSince(subject: Subject, verb: string): UndoBlockedError {
    const { author } = readAttribution(this.#doc, subject);
    return new UndoBlockedError(`${author ?? "someone"} has since ${verb} ${subjectInWords(subject)}`);
  }
}

/** An entry is reverted completely or not at all. Throws an UndoBlockedError. */
export function inverseOf(doc: Doc, { action, author, changes }: HistoryEntry): Edit[] {
  if (action === "resolve")
    throw new UndoBlockedError("this edit resolved a conflict, and a resolved conflict cannot be opened again");
  const inverse = new Inverse(doc, author);
  return changes.toReversed().flatMap((change) => inverse.of(change));
}

/**
 * The edits that revert an entry's effects in other views, if those effects did more than change numbers. Propagation
 * alone would restore the shape, but not a pattern that was split or an attachment that was dropped.
 */
export function inverseOfEffects(doc: Doc, { author, changes, effects }: HistoryEntry): Edit[] {
  const edited = new Set(changes.flatMap((change) => (change.kind === "feature" ? change.view : [])));
  const caused = effects.filter((effect) => effect.kind === "feature").filter(({ view }) => !edited.has(view));
  const isStructural = ({ action, values }: FeatureChange): boolean =>
    action !== "changed" ||
    values.some(({ key, before, after }) => key === "class" || before === null || after === null);
  if (edited.size === 0 || !caused.some(isStructural)) return [];
  try {
    const inverse = new Inverse(doc, author);
    return caused.toReversed().flatMap((change) => inverse.of(change));
  } catch (error) {
    if (error instanceof UndoBlockedError) return [];
    throw error;
  }
}

/**
 * Reverts an edit and its effects together. Returns undefined if later changes to the part make the views disagree
 * then.
 */
export function revertExactly(engine: Engine, own: Edit[], caused: Edit[], author: string): Outcome | undefined {
  const { changes, effects, ...verdict } = engine.accept([...own, ...caused], author);
  if (!verdict.consistent || engine.conflicts().length > 0 || effects.some(isEdit)) return undefined;
  const affectedViews = new Set(caused.map((edit) => subjectOf(edit).view));
  const isCaused = (change: Change): boolean => change.kind === "feature" && affectedViews.has(change.view);
  return {
    ...verdict,
    changes: changes.filter((change) => !isCaused(change)),
    effects: [...changes.filter(isCaused), ...effects],
  };
}
