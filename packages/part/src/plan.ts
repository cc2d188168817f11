// The setup sheet. Lengths are in mm, whatever the part's units.
import type { Point } from "./report.ts";
import type { ToolType } from "./shop.ts";

export interface Tool {
  type: ToolType;
  diameter?: number;
  /** Of a `bull_mill`. */
  cornerRadius?: number;
  /** How deep it must cut, or can. */
  reach?: number;
  name: string;
}

export interface PlannedThread {
  callout: string;
  /** Absent for a thread that is not in the tables. */
  majorDiameter?: number;
  pitch?: number;
  /** How deep it is tapped, or how long an outside thread is. */
  depth?: number;
}

export interface OutsideThread extends PlannedThread {
  /** The view whose feature has the thread. */
  view: string;
  feature: string;
  instances: string[];
  /** The setup that finishes its diameter. Absent if no setup cuts that. */
  setup?: string;
}

/** The instances of one feature that are made in one setup. */
export interface PlannedFeature {
  feature: string;
  instances: string[];
  class: string;
  name?: string;
  note?: string;
  params: Record<string, number>;
  /** What they remove that nothing before them has. */
  volume: number;
  /** The one that was assigned, or else the one suggested. */
  tool: Tool;
  assigned: boolean;
  /** For a counterbore, a countersink or a thread, in order. */
  furtherTools: Tool[];
  /** Of a tapped hole. */
  thread?: PlannedThread;
  /** The shop's findings, and whatever is wrong with its assignment. */
  flags: string[];
}

export interface Setup {
  name: string;
  /** From the part toward the tool's holder. */
  direction: Point;
  volume: number;
  features: PlannedFeature[];
}

export interface Plan {
  part: string;
  view: string;
  profile: string;
  /** The shop's limits that are numbers, as they apply. */
  limits: Record<string, number>;
  stock: { class: string; params: Record<string, number>; volume: number };
  setups: Setup[];
  /** What no straight tool reaches, and what no class explains. */
  unplanned: PlannedFeature[];
  /** Absent if the part has none. */
  outsideThreads?: OutsideThread[];
}

export const PLAN_FORMATS = ["json", "csv", "html"] as const;

export type PlanFormat = (typeof PLAN_FORMATS)[number];
