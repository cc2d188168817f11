// Write conflicts: values for one key that people wrote without having seen each other's. The shared document holds
// only one of them. The others wait here, and choosing one is an ordinary edit.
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
 * Opens a write conflict, or adds its claims to the open one about the same key. The first claim is what the part holds
 * now. It replaces the first claim of the open conflict, which closes if all claims then agree. `feature` is the
 * current state of the feature concerned.
 */
export function recordWriteConflict(
  ledger: Ledger,
  writeConflict: WriteConflict,
  feature: StoredFeature | undefined,
): void {
  const open = ledger.writeConflicts.get(writeConflictKey(writeConflict));
  const [[standing, ...late], [stood, ...waiting]] = [writeConflict.claims, open?.claims ?? []];
  if (!standing) return;
  // A feature that has only been edited further is still the same side of the conflict.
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
  const message = `Several people edited ${subjectInWords(writeConflict)} at the same time: ${claims.map(words).join(", and ")}.`;
  return { ...conflictOf(message, sides, writeConflictKey(writeConflict)), subject: { view, id, key } };
}

/** The edit that writes the value of one claim. `current` is the current state of the feature concerned. */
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
