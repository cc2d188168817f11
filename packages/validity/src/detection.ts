import type { Fix, Severity } from "@manyview/part";
import type { Subject } from "./subject.ts";

/** A finding before its severity is settled. */
export interface Detection {
  readonly kind: string;
  /** The instance affected, then those that caused it. */
  readonly features: readonly string[];
  readonly message: string;
  /** Fixes take work to find, and only a report wants them. */
  readonly fixes?: () => Fix[];
}

export type Check = (subject: Subject) => Detection | undefined;

export const DEFAULT_SEVERITY: ReadonlyMap<string, Severity> = new Map([
  ["boundary-clearance", "warning"],
  ["volume-clearance", "warning"],
  ["absorption", "warning"],
  ["splitting", "info"],
  ["geometric", "info"],
]);
