// Keeps one view's findings. After an edit it looks again only at the features in the interaction scope.

import type { Shape } from "@manyview/cellular";
import type { Edits, Entry, FeatureModel, Placement } from "@manyview/features";
import { type Bounds, getOrCreate } from "@manyview/geometry";
import { FINDING_KINDS, type Fix, featureOf, isShopKind, type Severity } from "@manyview/part";
import { notchedCorner, oversizeBlend, partialPattern } from "./blend-checks.ts";
import { statedConstraints, underConstraint, unknownLength } from "./constraint-checks.ts";
import type { Alternatives, Detection, FixCandidate } from "./detection.ts";
import { allowing, removals } from "./fixes/edits.ts";
import { fixOf, offer, working } from "./fixes/offer.ts";
import { brokenKeys, candidatesForUnplaced } from "./fixes/unplaced.ts";
import { decisionsIn, Intents } from "./intents/intents.ts";
import { absorption } from "./interactions/absorption.ts";
import { boundaryClearance, volumeClearance } from "./interactions/clearance.ts";
import { closure, disconnection } from "./interactions/connectivity.ts";
import { geometric } from "./interactions/geometric.ts";
import { mergeable } from "./interactions/mergeable.ts";
import { splitting } from "./interactions/splitting.ts";
import { transmutation } from "./interactions/transmutation.ts";
import { likelyThreads } from "./likely-threads.ts";
import { Neighbours } from "./relations/neighbours.ts";
import { Shop } from "./shop/shop.ts";
import { type Check, Subject } from "./subject.ts";
import { thread } from "./thread-check.ts";
import { placedIn, type ViewState } from "./view-state.ts";
import { listOf } from "./wording.ts";

const CHECKS: readonly Check[] = [
  transmutation,
  boundaryClearance,
  volumeClearance,
  absorption,
  splitting,
  geometric,
  mergeable,
  statedConstraints,
  unknownLength,
  thread,
  underConstraint,
  oversizeBlend,
  notchedCorner,
  partialPattern,
];
const RANK: Record<Severity, number> = { error: 0, warning: 1, info: 2 };

/**
 * A dry run costs a few edits for each finding. After this many findings, only the fixes that are certain are offered.
 */
const MAX_DRY_RUN_FINDINGS = 20;

export interface RatedFinding extends Detection {
  readonly severity: Severity;
  /** Whether a person or a class has forbidden it. A change from another view may then not cause it. */
  readonly stated: boolean;
  readonly scope: "instance" | "unplaced" | "part" | "intent" | "offer";
}

/** Gives a test of whether some edits clear a finding and raise no new error. */
export type DryRun = (finding: RatedFinding) => (edits: Edits) => boolean;

export class Validity {
  readonly neighbours: Neighbours;
  readonly intents: Intents;
  readonly shop: Shop;
  readonly #state: ViewState;
  readonly #model: FeatureModel;
  /** By the instance checked, or by the feature that has none. */
  readonly #local = new Map<string, RatedFinding[]>();
  readonly #invalid = new Set<string>();
  /** The instances that forbid one of the shop's findings. Only these get the shop's checks after every edit. */
  readonly #strict = new Set<string>();
  readonly #rated = new WeakMap<Detection, RatedFinding[]>();
  #global: RatedFinding[] = [];
  #shopErrors: RatedFinding[] = [];
  /** The findings of broken intents, by the stored decision. */
  #broken = new Map<string, RatedFinding[]>();
  #fixes = new WeakMap<RatedFinding, Fix[]>();

  constructor(state: ViewState) {
    this.#state = state;
    this.#model = state.model;
    this.neighbours = new Neighbours(state);
    this.intents = new Intents(state, this.neighbours);
    this.shop = new Shop(state);
  }

  get valid(): boolean {
    const others = [this.#global, this.#shopErrors, ...this.#broken.values()];
    return this.#invalid.size === 0 && others.every((some) => some.every(({ severity }) => severity !== "error"));
  }

  /**
   * The most severe first, and then in the order of the features. The shop's checks and the offers of threads are slow,
   * so `asked` can limit them.
   */
  findings(asked: readonly string[] = [...this.#state.shapes].map(({ id }) => id)): RatedFinding[] {
    const order = ({ features }: RatedFinding): number => this.#model.orderOf(featureOf(features[0] ?? ""));
    const shop = this.#shopFindings(new Set([...asked, ...this.#strict]));
    const offers = likelyThreads(
      this.#state,
      asked.flatMap((id) => placedIn(this.#state, id)),
    ).map((offer): RatedFinding => ({ ...offer, severity: "info", stated: false, scope: "offer" }));
    return [this.#global, ...this.#local.values(), ...this.#broken.values(), shop, offers]
      .flat()
      .sort(
        (a, b) =>
          RANK[a.severity] - RANK[b.severity] || order(a) - order(b) || a.message.localeCompare(b.message, "en"),
      );
  }

  /** `rank` is the finding's place in the list. */
  fixesFor(finding: RatedFinding, rank: number, dryRun: DryRun): Fix[] {
    return getOrCreate(this.#fixes, finding, () => {
      const mayDryRun = rank < MAX_DRY_RUN_FINDINGS || finding.scope === "unplaced";
      const own = finding.fixCandidates?.() ?? [];
      const groups = [
        ...(mayDryRun ? own : own.map((sort) => sort.filter(({ certain }) => certain))),
        ...this.#commonCandidates(finding),
      ];
      return offer(
        this.#model,
        this.#working(groups, () => (mayDryRun ? dryRun(finding) : () => false)),
      );
    });
  }

  /** The first fix that keeps the part's shape and all that people have asked of it. */
  shapeKeepingFix(finding: RatedFinding, dryRun: DryRun): Fix | undefined {
    const entry = this.#model.get(featureOf(finding.features[0] ?? ""));
    const keepDormant = entry && finding.kind === "absorption" ? [[this.#keepDormant(entry)]] : [];
    const groups = [...keepDormant, ...(finding.fixCandidates?.() ?? [])].map((sort) =>
      sort.filter(({ keepsShape, waives }) => keepsShape && !waives),
    );
    const [candidate] = finding.stated ? [] : this.#working(groups, () => dryRun(finding));
    return candidate && fixOf(this.#model, candidate);
  }

  /** Notes that something has been written within some bounds. */
  touch(bounds: Bounds): void {
    this.neighbours.touch(bounds);
    this.shop.touch(bounds);
  }

  /** A fix may rewrite any feature, so none outlives a write. */
  forgetFixes(): void {
    this.#fixes = new WeakMap();
  }

  forget(id: string): void {
    this.#record(id, []);
    this.#strict.delete(id);
  }

  /** Records the error of a feature that has no shape. `allow` has no effect on it. */
  checkUnplaced(entry: Entry): void {
    const { id, failure } = entry;
    if (!failure) return;
    const { kind, details } = failure;
    const keys = kind === "missing-reference" ? brokenKeys(this.#model, entry) : [];
    const message =
      kind === "unreadable"
        ? failure.message
        : `"${id}" cannot be placed${keys.length > 0 ? ` by its ${listOf(keys)}` : ""}. ${failure.message}`;
    const fixCandidates = (): Alternatives[] => candidatesForUnplaced(this.#model, this.#model.get(id) ?? entry);
    this.#record(id, [
      {
        kind,
        severity: "error",
        stated: false,
        scope: "unplaced",
        features: [...new Set([id, ...(details.causes ?? [])])],
        message,
        fixCandidates,
      },
    ]);
  }

  /** Returns the findings that the instance did not have before. */
  check(shape: Shape, entry: Entry, placement: Placement): RatedFinding[] {
    if (!entry.declaration) return [];
    const before = this.#local.get(shape.id) ?? [];
    const subject = new Subject(shape, entry, entry.declaration, placement, this.#model);
    const findings = CHECKS.flatMap((check) => check(subject) ?? []).flatMap((detection) =>
      this.#rate(detection, "instance"),
    );
    this.#record(shape.id, findings);
    const forbidden = [...(entry.declaration.feature.forbid ?? []), ...placement.class.forbid];
    this.#strict[forbidden.some((kind) => isShopKind(kind)) ? "add" : "delete"](shape.id);
    return findings.filter(({ kind, key }) => !before.some((old) => old.kind === kind && old.key === key));
  }

  /** `scope` has the instances that have changed or gone, or beside which something has. Returns the findings that are new. */
  checkWhole(scope: ReadonlySet<string>): RatedFinding[] {
    const detections = [disconnection, closure].flatMap((detect) => detect(this.#state.cellular, this.#model));
    this.#global = detections.flatMap((detection) => this.#rate(detection, "part"));
    const before = [...this.#shopErrors, ...[...this.#broken.values()].flat()];
    this.#shopErrors = this.#shopFindings(this.#strict).filter(({ severity }) => severity === "error");
    this.#broken = new Map(
      decisionsIn(this.#state).map((decision) => {
        const { id, kind, features, bond, storedIn } = decision;
        const key = JSON.stringify([id, kind, features, bond]);
        const stale = features.some((each) => scope.has(each)) || (kind === "mirror" && scope.has(storedIn.id));
        const known = stale ? undefined : this.#broken.get(key);
        const broken = known ? undefined : this.intents.verify(decision);
        const rated =
          broken && this.#rate(broken, "intent").map((each) => ({ ...each, stated: each.stated || bond === "tight" }));
        return [key, known ?? rated ?? []];
      }),
    );
    return [...this.#shopErrors, ...[...this.#broken.values()].flat()].filter(
      ({ kind, key, features }) =>
        !before.some(
          (old) => old.kind === kind && old.key === key && (kind === "intent" || old.features[0] === features[0]),
        ),
    );
  }

  #shopFindings(instances: Iterable<string>): RatedFinding[] {
    const placed = [...instances].flatMap((id) => placedIn(this.#state, id));
    const limits = placed.length > 0 ? this.shop.limits() : undefined;
    const detections = limits ? placed.flatMap((each) => this.shop.findingsOf(each, limits)) : [];
    return detections.flatMap((detection) =>
      getOrCreate(this.#rated, detection, () => this.#rate(detection, "instance")),
    );
  }

  #working(groups: readonly Alternatives[], dryRun: () => (edits: Edits) => boolean): FixCandidate[] {
    let works: ((edits: Edits) => boolean) | undefined;
    return working(groups, (edits) => {
      works ??= dryRun();
      return works(edits);
    });
  }

  /** A dormant feature stays without a finding. It has an effect again when the feature that absorbed it is removed. */
  #keepDormant(entry: Entry): FixCandidate {
    return {
      ...allowing(entry, "absorption"),
      label: `Keep "${entry.id}" as a dormant feature, which has no effect for now`,
      waives: false,
      certain: true,
    };
  }

  #commonCandidates({ kind, features, scope }: RatedFinding): Alternatives[] {
    const entry = this.#model.get(featureOf(features[0] ?? ""));
    if (!entry || (scope !== "instance" && scope !== "part")) return [];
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
    if (kind === "absorption") return [...remove, [this.#keepDormant(entry)]];
    // A difficulty for the shop is no reason to remove the feature.
    return isShopKind(kind) ? [allow] : [allow, ...remove];
  }

  /** Interaction constraints: a feature concerned, or failing that its class, may forbid a kind or allow it. */
  #rate(detection: Detection, scope: RatedFinding["scope"]): RatedFinding[] {
    const { kind, features } = detection;
    const decisions = (scope === "part" ? features : features.slice(0, 1)).map((id) => {
      const declaration = this.#model.get(featureOf(id))?.declaration;
      const sources = [declaration?.feature, declaration?.class];
      return sources.flatMap((source) =>
        (["forbid", "allow"] as const).filter((key) => source?.[key]?.includes(kind)),
      )[0];
    });
    if (decisions.includes("forbid")) return [{ ...detection, scope, severity: "error", stated: true }];
    if (decisions.includes("allow")) return [];
    const { severity = FINDING_KINDS[kind].severity } = detection;
    return [{ ...detection, scope, severity, stated: severity === "error" && detection.key !== undefined }];
  }

  #record(id: string, findings: RatedFinding[]): void {
    if (findings.length > 0) this.#local.set(id, findings);
    else this.#local.delete(id);
    this.#invalid[findings.some(({ severity }) => severity === "error") ? "add" : "delete"](id);
  }
}
