// What the engine says about a part. Lengths are in mm, whatever the part's units.

import type { Change } from "./changes.ts";
import type { FindingKind, Severity } from "./finding-kinds.ts";
import type { IntentReport, Interaction } from "./intent.ts";
import type { Json } from "./json.ts";
import type { Operation } from "./operations.ts";
import type { Measure } from "./values.ts";

export type Point = readonly [number, number, number];

export interface Fix {
  label: string;
  ops: Operation[];
  /** Whether the part is the same solid afterwards. */
  keepsShape: boolean;
}

export interface Finding {
  /** The union is left open, because later releases add kinds. */
  kind: FindingKind | (string & {});
  severity: Severity;
  /** The feature affected, then those that caused it. */
  features: string[];
  message: string;
  /** The faces to show, or whole features where no face is named. */
  highlight: { feature: string; face?: string }[];
  /** The cells to show. */
  cells: CellReport[];
  fixes: Fix[];
  /** For a shop's finding: what was measured, the limit that it passes, and what both are in. */
  measured?: number;
  limit?: number;
  unit?: string;
  /** The view in which it arises, where it is only shown here on the linked features. */
  view?: string;
}

/** What the history keeps of a finding. */
export type RecordedFinding = { view: string } & Pick<Finding, "kind" | "severity" | "features" | "message">;

export type ThreadSide = "inside" | "outside";

/** What is known of a thread without the tables. */
export interface ThreadCallout {
  /** As a drawing writes it, with its class and its hand. */
  callout: string;
  side: ThreadSide;
  /** An outside thread is always `tapped`. */
  fit: "tapped" | "close" | "normal";
  hand: "right" | "left";
  /** Its tolerance class, such as 6H or 2A. */
  class?: string;
  tapered?: true;
  /** How deep it is tapped, or how long an outside thread is. */
  depth?: number;
}

export interface ThreadReport extends ThreadCallout {
  /** Its size alone. */
  designation: string;
  majorDiameter: number;
  pitch: number;
  tapDrill: number;
  clearanceDrill: { close: number; normal: number };
}

export interface FeatureReport {
  /** `id[i,j]` for an instance of a pattern. */
  id: string;
  class: string;
  /** Its own, or else that of its counterpart in another view. */
  name?: string;
  params: Record<string, number>;
  thread?: ThreadReport;
  /** In place of `thread`, for one that is not in the tables. */
  unknownThread?: ThreadCallout;
  /** Whether it has no effect on the part for now. It has one again when the feature that absorbed it is removed. */
  dormant?: true;
  /** Absent when the feature cannot be placed; a finding then says why. */
  bounds?: { min: Point; max: Point };
  /** In each other view, the features that make the same areas of the part's surface. */
  counterparts?: Record<string, string[]>;
}

export interface ViewReport {
  volume: number;
  unexplainedVolume: number;
  features: FeatureReport[];
  findings: Finding[];
  intents: IntentReport[];
  /** Each pair of features that are not far apart. */
  interactions: Interaction[];
}

export type ConflictSide = {
  id: string;
  view: string;
  features: string[];
  author: string | null;
  value: Json;
  /** What `value` is in, where it is a number: mm or degrees. */
  unit?: string;
  /** Whether this side is a lock, a formula or a constraint, and not an edit. Only its view's role may overrule it. */
  guards?: boolean;
};

export type Conflict = {
  id: string;
  message: string;
  sides: ConflictSide[];
  /** For live edits that crossed: what they wrote to. The sides' values are then as written, in the part's units. */
  subject?: Subject;
};

export interface CellReport {
  volume: number;
  bounds: { min: Point; max: Point };
}

/**
 * Values for one thing that people wrote without having seen each other's. The part holds the first claim's value, and
 * the rest wait in a conflict.
 */
export type WriteConflict = Subject & {
  /** `view` is where the author worked; it is another when the value came by following. */
  claims: { view: string; author: string | null; value: Json }[];
};

/** A value of a feature, a whole feature, a variable or the part's name. */
export type Subject = {
  /** Where the thing is: a feature in a view, or else a variable, or else the part's name. */
  view: string | null;
  id: string | null;
  /** A flat key of the feature. Without one, a claim's value is the whole feature, or null for its removal. */
  key: string | null;
};

export interface Verdict {
  valid: boolean;
  consistent: boolean;
  inconsistentCells: number;
  /** Of those cells together, in mm³. */
  inconsistentVolume: number;
}

export interface Report extends Verdict {
  cells: number;
  conflicts: (Conflict & { cells: CellReport[] })[];
  views: Record<string, ViewReport>;
}

/** The engine's answer to an edit. Applying `changes` and then `effects` to the old part gives the new one. */
export interface Outcome extends Verdict {
  /** What the author did. */
  changes: Change[];
  /** What the engine did in consequence. */
  effects: Change[];
}

/** A small picture of a class, as two SVG paths in a square of 24 by 24. */
export interface Glyph {
  body: string;
  feature: string;
}

/** What a form needs to know about a feature class. */
export interface ClassDescription {
  name: string;
  nature: "additive" | "subtractive";
  /** Whether it is stock. */
  raw: boolean;
  /** Whether a part can start from it. */
  body: boolean;
  /** The family of its shape: `box` for a rounded box too, and `cylinder` for a drilling. */
  shape: string;
  glyph: Glyph;
  /** The key of a feature that gives its form, if its parameters do not. */
  source: "profile" | "edge" | "shape" | null;
  /** Whether it can be tapped. */
  drilled: boolean;
  /** Where it can have a thread. */
  threadSide: ThreadSide | null;
  /** Whether walls of its profile can be marked open. */
  openWalls: boolean;
  /** The faces by which it can be attached. It stands on the first. */
  faces: string[];
  /** A form offers one that has `after` only once the parameter of that name has a value. */
  params: { name: string; measure: Measure; optional: boolean; after?: string }[];
  /** Pairs of opposite faces, by the size that is derived when both are attached. */
  spans: Record<string, readonly [string, string]>;
}

/** Each view that can be opened, with the classes in its library. */
export type Catalogue = Record<string, ClassDescription[]>;

export function subjectInWords({ view, id, key }: Subject): string {
  if (view === null) return id === null ? "the part's name" : `the variable "${id}"`;
  return `${key === null ? "" : `the ${key.replace(/^params\./, "")} of `}"${id}" in ${view}`;
}

/** How far some long work has come. */
export interface Progress {
  /** What is being done, in words fit to show. */
  stage: string;
  /** From 0 to 1. */
  done: number;
}

/** Is told of progress, often. If it throws, the work is given up and leaves no trace. */
export type Watcher = (progress: Progress) => void;

/** The feature that puts the part's surface at a point. All is null where the point is not on the surface. */
export interface Picked {
  feature: string | null;
  class: string | null;
  /** How many closed side faces its shape has. */
  walls: number | null;
}
