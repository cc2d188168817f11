// Keeps one view's findings. After an edit it looks again only at the features in the interaction scope.
import type { CellularModel, Shape } from "@manyview/cellular";
import { type Entry, type FeatureModel, featureOf, type Placement } from "@manyview/features";
import type { Finding, Severity } from "@manyview/part";
import { type Check, DEFAULT_SEVERITY, type Detection } from "./detection.ts";
import { absorption } from "./interactions/absorption.ts";
import { boundaryClearance, volumeClearance } from "./interactions/clearance.ts";
import { closure, disconnection } from "./interactions/connectivity.ts";
import { geometric } from "./interactions/geometric.ts";
import { splitting } from "./interactions/splitting.ts";
import { transmutation } from "./interactions/transmutation.ts";
import { Subject } from "./subject.ts";

const CHECKS: readonly Check[] = [transmutation, boundaryClearance, volumeClearance, absorption, splitting, geometric];
const RANK: Record<Severity, number> = { error: 0, warning: 1, info: 2 };

interface Judged extends Detection {
  readonly severity: Severity;
}

export class Validity {
  readonly #model: FeatureModel;
  readonly #cellular: CellularModel;
  /** By the instance checked, or by the feature that has none. */
  readonly #local = new Map<string, Judged[]>();
  readonly #invalid = new Set<string>();
  #global: Judged[] = [];

  constructor(model: FeatureModel, cellular: CellularModel) {
    this.#model = model;
    this.#cellular = cellular;
  }

  get valid(): boolean {
    return this.#invalid.size === 0 && this.#global.every(({ severity }) => severity !== "error");
  }

  /** The gravest first, and then in the order of the features. */
  findings(): Finding[] {
    const order = ({ features }: Judged): number => this.#model.get(featureOf(features[0] ?? ""))?.order ?? 0;
    return [...this.#global, ...[...this.#local.values()].flat()]
      .sort(
        (a, b) =>
          RANK[a.severity] - RANK[b.severity] || order(a) - order(b) || a.message.localeCompare(b.message, "en"),
      )
      .map(({ kind, severity, features, message, fixes }) => ({
        kind,
        severity,
        features: [...features],
        message,
        fixes: fixes?.() ?? [],
      }));
  }

  forget(id: string): void {
    this.#record(id, []);
  }

  /** A feature that has no shape. No `allow` excuses that. */
  checkUnplaced({ id, failure }: Entry): void {
    if (!failure) return;
    const { kind, causes } = failure;
    const message = kind === "unreadable" ? failure.message : `"${id}" cannot be placed: ${failure.message}`;
    this.#record(id, [{ kind, severity: "error", features: [id, ...causes], message }]);
  }

  /** Returns the kinds of finding that the instance did not have before. */
  check(shape: Shape, entry: Entry, placement: Placement): string[] {
    const kinds = (): string[] => (this.#local.get(shape.id) ?? []).map(({ kind }) => kind);
    const before = kinds();
    const subject = new Subject(shape, entry, placement, this.#model);
    this.#record(
      shape.id,
      CHECKS.flatMap((check) => this.#judge(check(subject), [shape.id])),
    );
    return kinds().filter((kind) => !before.includes(kind));
  }

  checkWhole(): void {
    const detections = [disconnection, closure].flatMap((detect) => detect(this.#cellular, this.#model.view));
    this.#global = detections.flatMap((detection) => this.#judge(detection, detection.features));
  }

  /** Interaction constraints: the features concerned may forbid a kind, or allow it. */
  #judge(detection: Detection | undefined, concerned: readonly string[]): Judged[] {
    if (!detection) return [];
    const lists = (key: "forbid" | "allow"): boolean =>
      concerned.some((id) => this.#model.get(featureOf(id))?.declaration?.feature[key]?.includes(detection.kind));
    if (lists("forbid")) return [{ ...detection, severity: "error" }];
    return lists("allow") ? [] : [{ ...detection, severity: DEFAULT_SEVERITY.get(detection.kind) ?? "error" }];
  }

  #record(id: string, findings: Judged[]): void {
    if (findings.length > 0) this.#local.set(id, findings);
    else this.#local.delete(id);
    this.#invalid[findings.some(({ severity }) => severity === "error") ? "add" : "delete"](id);
  }
}
