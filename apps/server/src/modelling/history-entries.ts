// Builds history entries from the engine's outcomes.
import { type Change, featureChanges, type Outcome, type Subject, type WriteConflict } from "@manyview/part";
import type { RecordedChange, Remark } from "@manyview/part/protocol";
import type { NewEntry } from "@manyview/store";
import { RELEASE } from "../release.ts";

/** The writes of an edit that did not get into the part. */
export interface UnappliedWrites {
  writeConflicts: WriteConflict[];
  discarded: Subject[];
}

function record(change: Change): RecordedChange[] {
  if (change.kind === "ledger") return [];
  return change.kind === "feature" ? featureChanges([change]) : [change];
}

export const recordsOf = (changes: Change[]): RecordedChange[] => changes.flatMap(record);

const claimsOf = ({ claims: [, ...late], ...subject }: WriteConflict): RecordedChange[] =>
  late.map(({ value }) => ({ kind: "claim", ...subject, value }));

const discardOf = (subject: Subject): RecordedChange => ({ kind: "claim", ...subject, value: null, discarded: true });

function soleView(changes: RecordedChange[]): string | null {
  const [view, ...others] = new Set(changes.flatMap((change) => ("view" in change ? (change.view ?? []) : [])));
  return view !== undefined && others.length === 0 ? view : null;
}

/** The verdict on a part that the engine cannot evaluate. */
export const UNEVALUATED = { valid: false, consistent: false, inconsistentCells: 0, inconsistentVolume: 0 };

export interface EntryDetails extends Pick<NewEntry, "action" | "partName" | "findings" | "conflicts"> {
  view?: string;
  reverts?: number;
  /** Goes before the changes: the entry that a restore goes back to, or the role of a part's creator. */
  remark?: Remark;
}

/** An edit that changed nothing gets no entry. */
export function entryOf(
  { action, view, reverts, remark, partName, findings, conflicts }: EntryDetails,
  { changes: made, effects: caused, ...verdict }: Outcome,
  { writeConflicts, discarded }: UnappliedWrites,
): NewEntry | undefined {
  const changes = [...recordsOf(made), ...writeConflicts.flatMap(claimsOf), ...discarded.map(discardOf)];
  const effects = recordsOf(caused);
  if (action === "edit" && changes.length + effects.length === 0) return undefined;
  if (remark) changes.unshift(remark);
  const consequences = { effects, findings, conflicts, ...verdict, release: RELEASE };
  return { action, reverts: reverts ?? null, view: view ?? soleView(changes), partName, changes, ...consequences };
}
