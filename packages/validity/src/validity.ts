// Keeps one view's findings. After an edit it looks again only at the features in the interaction scope.

import type { CellularModel, Shape } from "@manyview/cellular";
import type { Edits, Entry, FeatureModel, Placement } from "@manyview/features";
import { ensure } from "@manyview/geometry";
import type { Fix, Severity } from "@manyview/part";
import { featureOf } from "@manyview/part";
import { type Alternatives, type Check, DEFAULT_SEVERITY, type Detection } from "./detection.ts";
import { allowing, removals } from "./fixes/edits.ts";
import { offer } from "./fixes/offer.ts";
import { brokenKeys, remediesForUnplaced } from "./fixes/unplaced.ts";
import { absorption } from "./interactions/absorption.ts";
import { boundaryClearance, volumeClearance } from "./interactions/clearance.ts";
import { closure, disconnection } from "./interactions/connectivity.ts";
import { geometric } from "./interactions/geometric.ts";
import { splitting } from "./interactions/splitting.ts";
import { transmutation } from "./interactions/transmutation.ts";
import { statedConstraints, thread, underConstraint } from "./stated.ts";
import { Subject } from "./subject.ts";
import { listOf } from "./wording.ts";

const CHECKS: readonly Check[] = [
  transmutation,
  boundaryClearance,
  volumeClearance,
  absorption,
  splitting,
  geometric,
  statedConstraints,
  thread,
  underConstraint,
];
const RANK: Record<Severity, number> = { error: 0, warning: 1, info: 2 };

/** Rehearsing costs a few edits for each finding. Past this many findings, only the fixes that are certain are offered. */
const MOST_REHEARSED = 20;

export interface Judged extends Detection {
  readonly severity: Severity;
  /** Whether it is an error only because a person or a class has said so. */
  readonly stated: boolean;
  readonly scope: "instance" | "unplaced" | "part";
}

/** Gives a test of whether some edits clear a finding and raise no new error. */
export type Rehearse = (finding: Judged) => (edits: Edits) => boolean;

export class Validity {
  readonly #model: FeatureModel;
  readonly #cellular: CellularModel;
  /** By the instance checked, or by the feature that has none. */
  readonly #local = new Map<string, Judged[]>();
  readonly #invalid = new Set<string>();
  #global: Judged[] = [];
  #fixes = new WeakMap<Judged, Fix[]>();

  constructor(model: FeatureModel, cellular: CellularModel) {
    this.#model = model;
    this.#cellular = cellular;
  }

  get valid(): boolean {
    return this.#invalid.size === 0 && this.#global.every(({ severity }) => severity !== "error");
  }

  /** The gravest first, and then in the order of the features. */
  findings(): Judged[] {
    const order = ({ features }: Judged): number => this.#model.get(featureOf(features[0] ?? ""))?.order ?? 0;
    return [...this.#global, ...[...this.#local.values()].flat()].sort(
      (a, b) => RANK[a.severity] - RANK[b.severity] || order(a) - order(b) || a.message.localeCompare(b.message, "en"),
    );
  }

  /** `rank` is the finding's place in the list. */
  fixesFor(finding: Judged, rank: number, rehearse: Rehearse): Fix[] {
    return ensure(this.#fixes, finding, () => {
      const worthIt = rank < MOST_REHEARSED || finding.scope === "unplaced";
      const sorts = [...(worthIt ? (finding.remedies?.() ?? []) : []), ...this.#commonRemedies(finding)];
      let works: ((edits: Edits) => boolean) | undefined;
      return offer(this.#model, sorts, (edits) => {
        works ??= worthIt ? rehearse(finding) : () => false;
        return works(edits);
      });
    });
  }

  /** A fix may rewrite any feature, so none outlives a write. */
  forgetFixes(): void {
    this.#fixes = new WeakMap();
  }

  forget(id: string): void {
    this.#record(id, []);
  }

  /** A feature that has no shape. No `allow` excuses that. */
  checkUnplaced(entry: Entry): void {
    const { id, failure } = entry;
    if (!failure) return;
    const { kind, blame } = failure;
    const keys = kind === "missing-reference" ? brokenKeys(this.#model, entry) : [];
    const message =
      kind === "unreadable"
        ? failure.message
        : `"${id}" cannot be placed${keys.length > 0 ? ` by its ${listOf(keys)}` : ""}: ${failure.message}`;
    const remedies = (): Alternatives[] => remediesForUnplaced(this.#model, this.#model.get(id) ?? entry);
    this.#record(id, [
      {
        kind,
        severity: "error",
        stated: false,
        scope: "unplaced",
        features: [...new Set([id, ...(blame.causes ?? [])])],
        message,
        remedies,
      },
    ]);
  }

  /** Returns the findings that the instance did not have before. */
  check(shape: Shape, entry: Entry, placement: Placement): Judged[] {
    if (!entry.declaration) return [];
    const before = this.#local.get(shape.id) ?? [];
    const subject = new Subject(shape, entry, entry.declaration, placement, this.#model);
    const findings = CHECKS.flatMap((check) => check(subject) ?? []).flatMap((detection) =>
      this.#judge(detection, "instance"),
    );
    this.#record(shape.id, findings);
    return findings.filter(({ kind, key }) => !before.some((old) => old.kind === kind && old.key === key));
  }

  checkWhole(): void {
    const detections = [disconnection, closure].flatMap((detect) => detect(this.#cellular, this.#model));
    this.#global = detections.flatMap((detection) => this.#judge(detection, "part"));
  }

  #commonRemedies({ kind, features, scope }: Judged): Alternatives[] {
    const entry = this.#model.get(featureOf(features[0] ?? ""));
    if (!entry || scope === "unplaced") return [];
    const certain = scope === "instance";
    const body = entry.declaration?.class.body && kind !== "absorption";
    const [remove, allow] = [
      body
        ? []
        : removals(this.#model, entry.id, {
            certain,
            keepsShape: kind === "absorption" && entry.instances.length === 1,
          }),
      [{ ...allowing(entry, kind), certain }],
    ];
    return kind === "absorption" ? [...remove, allow] : [allow, ...remove];
  }

  /** Interaction constraints: a feature concerned, or failing that its class, may forbid a kind or allow it. */
  #judge(detection: Detection, scope: Judged["scope"]): Judged[] {
    const { kind, features } = detection;
    const rulings = (scope === "part" ? features : features.slice(0, 1)).map((id) => {
      const declaration = this.#model.get(featureOf(id))?.declaration;
      const sources = [declaration?.feature, declaration?.class];
      return sources.flatMap((source) =>
        (["forbid", "allow"] as const).filter((key) => source?.[key]?.includes(kind)),
      )[0];
    });
    if (rulings.includes("forbid")) return [{ ...detection, scope, severity: "error", stated: true }];
    if (rulings.includes("allow")) return [];
    const severity = DEFAULT_SEVERITY.get(kind) ?? "error";
    return [{ ...detection, scope, severity, stated: severity === "error" && detection.key !== undefined }];
  }

  #record(id: string, findings: Judged[]): void {
    if (findings.length > 0) this.#local.set(id, findings);
    else this.#local.delete(id);
    this.#invalid[findings.some(({ severity }) => severity === "error") ? "add" : "delete"](id);
  }
}
