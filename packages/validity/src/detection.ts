import type { Cell } from "@manyview/cellular";
import type { Edits } from "@manyview/features";
import type { FindingKind, Severity } from "@manyview/part";

/** An edit that might clear a finding. */
export interface FixCandidate {
  readonly label: string;
  readonly edits: Edits;
  readonly keepsShape?: boolean;
  /** Whether it gives up something that a person asked for, or guesses at it. Such a fix is never applied unasked. */
  readonly waives?: boolean;
  /** Whether it is sure to clear the finding. Any other is offered only after a dry run. */
  readonly certain?: boolean;
}

/** Fixes of one kind, the best first. Only the first that works is offered. */
export type Alternatives = readonly FixCandidate[];

/** A finding before its severity is known. Its cells and fixes are slow to find, so they are functions. */
export interface Detection {
  readonly kind: FindingKind;
  /** In place of its kind's. */
  readonly severity?: Severity;
  /** The instance affected, then those that caused it. */
  readonly features: readonly string[];
  readonly message: string;
  /** The constraint that it breaks, where a feature may have several of its kind. */
  readonly key?: string;
  /** The faces of the affected instance to highlight. */
  readonly faces?: readonly string[];
  readonly measure?: { readonly measured: number; readonly limit: number; readonly unit: string };
  readonly cells?: () => Cell[];
  readonly fixCandidates?: () => Alternatives[];
}
