// The one word that says how a part stands.
import type { LiveState } from "./live-part.ts";

export interface Status {
  label: string;
  tone: "good" | "busy" | "warning" | "error";
  detail: string;
}

export function verdictStatus({ valid, consistent }: { valid: boolean; consistent: boolean }): Status {
  if (!valid)
    return { label: "Invalid", tone: "error", detail: "A view has an error, so the others do not follow it." };
  if (!consistent) return { label: "Inconsistent", tone: "warning", detail: "The views describe different shapes." };
  return { label: "Consistent", tone: "good", detail: "Every view is valid, and all describe one shape." };
}

/** A verdict is shown only when it covers every edit, this page's own included. */
export function liveStatus({ connection, refusal, unsaved, following, failure, report }: LiveState): Status {
  if (refusal !== undefined) return { label: "Disconnected", tone: "error", detail: refusal };
  if (connection === "connecting") return { label: "Connecting", tone: "busy", detail: "Loading the part." };
  if (connection === "offline") {
    const label = unsaved ? "Offline, not saved" : "Offline";
    return { label, tone: "warning", detail: "Keep this page open: edits are sent when the server is back." };
  }
  if (unsaved) return { label: "Saving", tone: "busy", detail: "Your edit is on its way to the database." };
  if (following) return { label: "Following", tone: "busy", detail: "Saved. The views are being brought up to date." };
  if (failure !== undefined || !report) return { label: "Not evaluated", tone: "error", detail: failure ?? "" };
  if (report.conflicts.length > 0)
    return { label: "In conflict", tone: "warning", detail: "Two edits disagree. Choose one under Findings." };
  return verdictStatus(report);
}
