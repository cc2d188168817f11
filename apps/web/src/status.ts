// The one word that says how a part stands, and the one that says whether it is safe.
import type { LiveState } from "./server/live-part.ts";

export interface Status {
  label: string;
  tone: "good" | "busy" | "info" | "warning" | "error";
  detail: string;
}

export function verdictStatus({ valid, consistent }: { valid: boolean; consistent: boolean }): Status {
  if (!valid)
    return { label: "Invalid", tone: "error", detail: "A view has an error, so the others do not follow it." };
  if (!consistent) return { label: "Inconsistent", tone: "warning", detail: "The views describe different shapes." };
  return { label: "Consistent", tone: "good", detail: "Every view is valid, and all describe one shape." };
}

/** A verdict is shown only when it covers every edit, this page's own included. */
export function partStatus({ connection, unsaved, following, failure, report }: LiveState): Status {
  if (connection !== "online")
    return { label: "Not checked", tone: "info", detail: "The views are checked by the server." };
  if (unsaved || following) return { label: "Following", tone: "busy", detail: "The views are catching up." };
  if (failure !== undefined || !report) return { label: "Not checked", tone: "error", detail: failure ?? "" };
  if (report.conflicts.length > 0)
    return { label: "In conflict", tone: "warning", detail: "Two edits disagree. Choose one under Checks." };
  return verdictStatus(report);
}

export function savingStatus({ connection, ended, unsaved, cached }: LiveState): Status {
  if (ended !== undefined) return { label: "Disconnected", tone: "error", detail: ended };
  if (connection === "connecting") return { label: "Connecting", tone: "busy", detail: "Loading the part." };
  if (connection === "offline") {
    const kept = cached ? "Edits are kept in this browser" : "Keep this page open. Edits are kept in it";
    const detail = `${kept}, and merged when the server is back.`;
    return { label: unsaved ? "Offline, edits waiting" : "Offline", tone: "warning", detail };
  }
  if (unsaved) return { label: "Saving", tone: "busy", detail: "Your edit is on its way to the database." };
  return { label: "Saved", tone: "good", detail: "Every edit is in the database." };
}
