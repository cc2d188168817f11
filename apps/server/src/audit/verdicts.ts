// Compares the verdict of a history entry with what this release finds, and tells a changed rule from a false verdict.
import type { RecordedFinding, Verdict } from "@manyview/part";
import type { HistoryEntry } from "@manyview/part/protocol";
import { RELEASE } from "../release.ts";

export type Evaluated = { verdict: Verdict; findings: RecordedFinding[] } | { failure: string };

/** Empty if the verdict is confirmed. A `problem` means that the entry is wrong, and a `remark` does not. */
export interface Judgement {
  problem?: string;
  remark?: string;
  isUnchecked?: boolean;
}

/** Relative. Volumes are summed over tiles, and a newly loaded model is tiled differently from an edited one. */
const VOLUME_TOLERANCE = 0.002;
/** In mm³. Smaller volumes get the tolerance of this one, so that the tolerance never shrinks to zero. */
const MIN_REFERENCE_VOLUME = 1;

function agree(recorded: Verdict, found: Verdict): boolean {
  const gap = Math.abs(recorded.inconsistentVolume - found.inconsistentVolume);
  const same = (["valid", "consistent", "inconsistentCells"] as const).every((key) => recorded[key] === found[key]);
  return same && gap <= VOLUME_TOLERANCE * Math.max(found.inconsistentVolume, MIN_REFERENCE_VOLUME);
}

const describe = ({ valid, consistent, inconsistentCells, inconsistentVolume }: Verdict): string =>
  `${valid ? "valid" : "invalid"} and ${consistent ? "consistent" : `inconsistent in ${inconsistentCells} cells of ${inconsistentVolume} mm³`}`;

/** The worker records this when the engine fails. No evaluation gives it: an inconsistent part has such cells. */
const isUnevaluated = ({ valid, consistent, inconsistentCells }: Verdict): boolean =>
  !valid && !consistent && inconsistentCells === 0;

const errorsIn = (findings: RecordedFinding[]): RecordedFinding[] =>
  findings.filter(({ severity }) => severity === "error");

/** Under any rules, an entry's verdict goes with its own cells and findings. Returns how it does not. */
function contradictionIn(entry: HistoryEntry, previous: HistoryEntry | undefined): string | undefined {
  const { valid, consistent, inconsistentCells, findings, release } = entry;
  const [raises, clears] = [findings.raised, findings.cleared].map((some) => errorsIn(some).length > 0);
  if (release === undefined && previous?.release !== undefined) return "it names no release, unlike the entry before";
  if (consistent !== (inconsistentCells === 0)) return "its count of inconsistent cells contradicts it";
  if (valid && raises) return "it raises an error itself";
  // After an upgrade, or a failure of the engine, findings may have come and gone without a record.
  if (previous && (previous.release !== release || isUnevaluated(previous))) return undefined;
  if (valid === (previous?.valid ?? true) || (valid ? clears : raises)) return undefined;
  return valid ? "it clears no error" : "it raises no error";
}

export function judgeVerdict(entry: HistoryEntry, previous: HistoryEntry | undefined, now: Evaluated): Judgement {
  if (isUnevaluated(entry)) {
    const present = "failure" in now ? `It still fails: ${now.failure}` : `The part was ${describe(now.verdict)}`;
    return { remark: `no verdict was recorded, because the engine failed at the time. ${present}` };
  }
  if ("failure" in now)
    return { remark: `the verdict could not be checked, because the engine failed: ${now.failure}`, isUnchecked: true };
  if (agree(entry, now.verdict)) return {};

  const [recorded, found] = [describe(entry), describe(now.verdict)];
  const contradiction = entry.release === RELEASE ? "this very release recorded it" : contradictionIn(entry, previous);
  if (contradiction)
    return { problem: `says that the part was ${recorded}, but it was ${found}, and ${contradiction}` };
  const errors = errorsIn(now.findings).map(({ kind, features, view }) => `${kind} of ${features[0]} in ${view}`);
  const judge = entry.release === undefined ? "the first release" : `release ${entry.release}`;
  const reasons = errors.length > 0 ? ` (${errors.join(", ")})` : "";
  return {
    remark: `the rules have changed. To ${judge} the part was ${recorded}. To ${RELEASE} it is ${found}${reasons}`,
  };
}
