// History entries in words.
import { isObject } from "@manyview/part";
import type { HistoryEntry, RecordedChange } from "@manyview/part/protocol";
import { formatValue, keyInWords, titleOf } from "../format.ts";

/** A long comment is cut to this many characters in a notification. */
const MAX_NOTIFICATION_LENGTH = 160;

export function linesOf(change: RecordedChange): string[] {
  if (change.kind === "view" || change.kind === "archive") return [];
  if (change.kind === "role") return [`${change.account.name}: ${change.before ?? "none"} → ${change.after ?? "none"}`];
  if (change.kind === "comment") return [change.id === null ? change.text : `${change.id}: ${change.text}`];
  if (change.kind === "version") return [`Entry ${change.seq} is “${change.name}”`];
  if (change.kind === "source") return [`Restored from entry ${change.seq}`];
  if (change.kind === "claim") {
    const { id, key, value } = change;
    const subject = `${id ?? "Name"}${key === null ? "" : ` ${keyInWords(key)}`}`;
    if (change.discarded)
      return [
        `${subject}: two people edited this at the same time, and one edit was discarded before it could be sent`,
      ];
    const what = value === null ? "removed" : change.view !== null && key === null ? "edited" : formatValue(value);
    return [`${subject}: ${what}, which became a conflict`];
  }
  if (change.kind !== "feature")
    return [
      `${change.kind === "name" ? "Name" : change.name}: ${formatValue(change.before)} → ${formatValue(change.after)}`,
    ];
  if (change.action !== "changed") return [`${titleOf(change.action)} ${change.id}`];
  return change.values.map(({ key, before, after }) => {
    const fromOneFace = isObject(before) && isObject(after) && before.from !== undefined && before.from === after.from;
    return `${change.id} ${keyInWords(key)}: ${formatValue(fromOneFace ? before.distance : before)} → ${formatValue(after)}`;
  });
}

const HEADLINES = {
  create: "added the part",
  resolve: "resolved a conflict",
  restore: "restored the part",
  role: "changed a role",
  comment: "commented",
  version: "named a version",
};

const archivedBy = (changes: RecordedChange[]): boolean =>
  changes.some((change) => change.kind === "archive" && change.archived);

export function headline({ action, view, changes }: HistoryEntry): string {
  if (action === "undo" || action === "redo")
    return changes.length === 0 ? `could not ${action} an edit` : `${action === "undo" ? "undid" : "redid"} an edit`;
  if (action === "archive") return archivedBy(changes) ? "archived the part" : "brought the part back";
  if (action !== "open" && action !== "edit") return HEADLINES[action];
  return `${action === "open" ? "opened" : "edited"} ${view === null ? "the part" : `the ${view} view`}`;
}

/** The notification for someone who works in `view`, if the entry changed that view or is a comment. */
export function notificationFor(entry: HistoryEntry, view: string): string | undefined {
  const { author, action, changes, effects } = entry;
  const own = [...changes, ...effects].filter((change) => change.kind === "feature" && change.view === view);
  const [first, ...more] = (action === "comment" ? changes : own).flatMap(linesOf);
  if (first === undefined || action === "open") return undefined;
  const consequence = action === "comment" || entry.view === view ? ":" : `, so in ${view}:`;
  return `${author.name} ${headline(entry)}${consequence} ${first.slice(0, MAX_NOTIFICATION_LENGTH)}${more.length > 0 ? `, and ${more.length} more` : ""}`;
}
