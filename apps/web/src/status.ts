// The two status badges: whether the part is valid and consistent, and whether it is saved.
import type { LiveState } from "./server/live-part.ts";

export interface Status {
  label: string;
  tone: "good" | "busy" | "info" | "warning" | "error";
  detail: string;
}

export function verdictStatus({ valid, consistent }: { valid: boolean; consistent: boolean }): Status {
  if (!valid)
    return {
      label: "Invalid",
      tone: "error",
      detail: "A view has an error, so its changes are not passed to the other views.",
    };
  if (!consistent) return { label: "Inconsistent", tone: "warning", detail: "The views describe different shapes." };
  return { label: "Consistent", tone: "good", detail: "Every view is valid, and all views have the same shape." };
}

/** A verdict is shown only when it covers every edit, this page's own included. */
export function partStatus({ connection, unsaved, following, failure, report }: LiveState): Status {
  if (connection !== "online")
    return { label: "Not checked", tone: "info", detail: "The views are checked by the server." };
  if (unsaved || following)
    return { label: "Updating", tone: "busy", detail: "The server is updating and checking the views." };
  if (failure !== undefined || !report) return { label: "Not checked", tone: "error", detail: failure ?? "" };
  if (report.conflicts.length > 0)
    return { label: "In conflict", tone: "warning", detail: "Two edits disagree. Choose one under Checks." };
  return verdictStatus(report);
}

export function savingStatus({ connection, ended, unsaved, cached }: LiveState): Status {
  if (ended !== undefined) return { label: "Disconnected", tone: "error", detail: ended };
  if (connection === "connecting") return { label: "Connecting", tone: "busy", detail: "Loading the part." };
  if (connection === "offline") {
    const kept = cached ? "Edits are kept in this browser." : "Keep this page open, or your edits will be lost.";
    const detail = `${kept} They are sent when the connection returns.`;
    return { label: unsaved ? "Offline, edits waiting" : "Offline", tone: "warning", detail };
  }
  if (unsaved) return { label: "Saving", tone: "busy", detail: "Your edit is being saved." };
  return { label: "Saved", tone: "good", detail: "Every edit is in the database." };
}
