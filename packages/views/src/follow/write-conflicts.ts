// Clashes: values for one key that were written without sight of each other. The shared document can hold only one,
// so the others wait here as a conflict, and choosing one is an ordinary edit.
import {
  type Change,
  type Conflict,
  equalJson,
  isObject,
  type Json,
  type StoredFeature,
  subjectInWords,
  type WriteConflict,
  withValues,
} from "@manyview/part";
import { conflictOf } from "./instance-change.ts";
import type { Ledger, OpenWriteConflict } from "./ledger.ts";

const quote = (value: Json): string =>
  isObject(value) && "distance" in value ? `${value.distance} from ${value.from}` : JSON.stringify(value);

export const writeConflictKey = ({ view, id, key }: WriteConflict): string => JSON.stringify([view, id, key]);

/**
 * Opens a clash, or adds its claims to the open one about the same thing. The first claim is what the part holds now,
 * so it replaces the open clash's first, and closes it if the others then agree. `feature` is the thing's feature now.
 */
export function recordWriteConflict(
  ledger: Ledger,
  writeConflict: WriteConflict,
  feature: StoredFeature | undefined,
): void {
  const open = ledger.writeConflicts.get(writeConflictKey(writeConflict));
  const [[standing, ...late], [stood, ...waiting]] = [writeConflict.claims, open?.claims ?? []];
  if (!standing) return;
  // A feature that has merely been edited further is still the same side of the dispute.
  const continues = writeConflict.key === null && isObject(standing.value) && stood && isObject(stood.value);
  const claims = [continues ? { ...stood, value: standing.value } : standing, ...waiting, ...late];
  const differing = claims.filter(
    ({ value }, index) => claims.findIndex((other) => equalJson(other.value, value)) === index,
  );
  const kept = feature ?? open?.feature;
  if (differing.length > 1)
    ledger.writeConflicts.set(writeConflictKey(writeConflict), {
      ...writeConflict,
      claims: differing,
      ...(kept && { feature: kept }),
    });
  else if (open) ledger.writeConflicts.set(writeConflictKey(writeConflict), undefined);
}

export function conflictOver(writeConflict: WriteConflict): Conflict {
  const { view, id, key, claims } = writeConflict;
  const whole = view !== null && key === null;
  const words = ({ author, value, view: where }: WriteConflict["claims"][number]): string => {
    const action = value === null ? "removed it" : whole ? "edited it" : `wrote ${quote(value)}`;
    return `${author ?? "someone"} ${action}${where === view || view === null ? "" : ` from ${where}`}`;
  };
  const sides = claims.map((claim) => ({
    ...claim,
    features: claim.view === view && id !== null ? [id] : [],
    value: claim.value ?? "removed",
  }));
  const message = `Edits to ${subjectInWords(writeConflict)} crossed: ${claims.map(words).join(", and ")}.`;
  return { ...conflictOf(message, sides, writeConflictKey(writeConflict)), subject: { view, id, key } };
}

/** The edit that gives a clash's subject one claim's value. `current` is its feature now. */
export function editFor(
  { view, id, key, feature }: OpenWriteConflict,
  value: Json,
  current: StoredFeature | null,
): Change {
  if (id === null) return { kind: "name", before: "", after: String(value) };
  if (view === null) return { kind: "variable", name: id, before: null, after: value };
  if (key === null)
    return { kind: "feature", view, id, before: current, after: isObject(value) ? { ...value, id } : null };
  if (current === null && value === null) return { kind: "feature", view, id, before: null, after: null };
  return {
    kind: "feature",
    view,
    id,
    before: current,
    after: withValues({ ...(current ?? feature), id }, [[key, value]]),
  };
}
