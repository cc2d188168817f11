// Keeps one view's findings. After an edit it looks again only at the features in the interaction scope.

import type { Shape } from "@manyview/cellular";
import type { Edits, Entry, FeatureModel, Placement } from "@manyview/features";
import { type Bounds, getOrCreate } from "@manyview/geometry";
import { FINDING_KINDS, type Fix, featureOf, isShopKind, type Severity } from "@manyview/part";
import type { Alternatives, Detection, Remedy } from "./detection.ts";
import { allowing, removals } from "./fixes/edits.ts";
import { fixOf, offer, working } from "./fixes/offer.ts";
import { brokenKeys, remediesForUnplaced } from "./fixes/unplaced.ts";
import { Intents, rulingsIn } from "./intents/intents.ts";
import { absorption } from "./interactions/absorption.ts";
import { boundaryClearance, volumeClearance } from "./interactions/clearance.ts";
import { closure, disconnection } from "./interactions/connectivity.ts";
import { geometric } from "./interactions/geometric.ts";
import { mergeable } from "./interactions/mergeable.ts";
import { splitting } from "./interactions/splitting.ts";
import { transmutation } from "./interactions/transmutation.ts";
import { Neighbours } from "./relations/neighbours.ts";
import { placedIn, type Scene } from "./scene.ts";
import { Shop } from "./shop/shop.ts";
import { statedConstraints, thread, underConstraint, unknownLength } from "./stated.ts";
import { type Check, Subject } from "./subject.ts";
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
];
const RANK: Record<Severity, number> = { error: 0, warning: 1, info: 2 };

/** Rehearsing costs a few edits for each finding. Past this many findings, only the fixes that are certain are offered. */
const MOST_REHEARSED = 20;

export interface Judged extends Detection {
  readonly severity: Severity;
  /** Whether a person or a class has said that it must not arise. No change from another view may then raise it. */
  readonly stated: boolean;
  readonly scope: "instance" | "unplaced" | "part" | "intent";
}

/** Gives a test of whether some edits clear a finding and raise no new error. */
export type Rehearse = (finding: Judged) => (edits: Edits) => boolean;

export class Validity {
  readonly neighbours: Neighbours;
  readonly intents: Intents;
  readonly shop: Shop;
  readonly #scene: Scene;
  readonly #model: FeatureModel;
  /** By the instance checked, or by the feature that has none. */
  readonly #local = new Map<string, Judged[]>();
  readonly #invalid = new Set<string>();
  /** The instances that forbid a shop's finding. Only for those must the shop be asked after every edit. */
  readonly #strict = new Set<string>();
  readonly #judged = new WeakMap<Detection, Judged[]>();
  #global: Judged[] = [];
  #breaches: Judged[] = [];
  /** By the ruling as it is stored. */
  #broken = new Map<string, Judged[]>();
  #fixes = new WeakMap<Judged, Fix[]>();

  constructor(scene: Scene) {
    this.#scene = scene;
    this.#model = scene.model;
    this.neighbours = new Neighbours(scene);
    this.intents = new Intents(scene, this.neighbours);
    this.shop = new Shop(scene);
  }

  get valid(): boolean {
    const others = [this.#global, this.#breaches, ...this.#broken.values()];
    return this.#invalid.size === 0 && others.every((some) => some.every(({ severity }) => severity !== "error"));
  }

  /** The gravest first, and then in the order of the features. The shop is slow, so it can be asked about some alone. */
  findings(asked: readonly string[] = [...this.#scene.shapes].map(({ id }) => id)): Judged[] {
    const order = ({ features }: Judged): number => this.#model.orderOf(featureOf(features[0] ?? ""));
    const shop = this.#shopFindings(new Set([...asked, ...this.#strict]));
    return [this.#global, ...this.#local.values(), ...this.#broken.values(), shop]
      .flat()
      .sort(
        (a, b) =>
          RANK[a.severity] - RANK[b.severity] || order(a) - order(b) || a.message.localeCompare(b.message, "en"),
      );
  }

  /** `rank` is the finding's place in the list. */
  fixesFor(finding: Judged, rank: number, rehearse: Rehearse): Fix[] {
    return getOrCreate(this.#fixes, finding, () => {
      const worthIt = rank < MOST_REHEARSED || finding.scope === "unplaced";
      const own = finding.remedies?.() ?? [];
      const sorts = [
        ...(worthIt ? own : own.map((sort) => sort.filter(({ certain }) => certain))),
        ...this.#commonRemedies(finding),
      ];
      return offer(
        this.#model,
        this.#working(sorts, () => (worthIt ? rehearse(finding) : () => false)),
      );
    });
  }

  /** The first fix that keeps the part's shape and all that people have asked of it. */
  harmlessFix(finding: Judged, rehearse: Rehearse): Fix | undefined {
    const entry = this.#model.get(featureOf(finding.features[0] ?? ""));
    const dormancy = entry && finding.kind === "absorption" ? [[this.#dormancy(entry)]] : [];
    const sorts = [...dormancy, ...(finding.remedies?.() ?? [])].map((sort) =>
      sort.filter(({ keepsShape, excuses }) => keepsShape && !excuses),
    );
    const [remedy] = finding.stated ? [] : this.#working(sorts, () => rehearse(finding));
    return remedy && fixOf(this.#model, remedy);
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
    const forbidden = [...(entry.declaration.feature.forbid ?? []), ...placement.class.forbid];
    this.#strict[forbidden.some((kind) => isShopKind(kind)) ? "add" : "delete"](shape.id);
    return findings.filter(({ kind, key }) => !before.some((old) => old.kind === kind && old.key === key));
  }

  /** `scope` has the instances that have changed or gone, or beside which something has. Returns the findings that are new. */
  checkWhole(scope: ReadonlySet<string>): Judged[] {
    const detections = [disconnection, closure].flatMap((detect) => detect(this.#scene.cellular, this.#model));
    this.#global = detections.flatMap((detection) => this.#judge(detection, "part"));
    const before = [...this.#breaches, ...[...this.#broken.values()].flat()];
    this.#breaches = this.#shopFindings(this.#strict).filter(({ severity }) => severity === "error");
    this.#broken = new Map(
      rulingsIn(this.#scene).map((ruling) => {
        const { id, kind, features, bond, keeper } = ruling;
        const key = JSON.stringify([id, kind, features, bond]);
        const stale = features.some((each) => scope.has(each)) || (kind === "mirror" && scope.has(keeper.id));
        const known = stale ? undefined : this.#broken.get(key);
        const broken = known ? undefined : this.intents.verify(ruling);
        const judged =
          broken && this.#judge(broken, "intent").map((each) => ({ ...each, stated: each.stated || bond === "tight" }));
        return [key, known ?? judged ?? []];
      }),
    );
    return [...this.#breaches, ...[...this.#broken.values()].flat()].filter(
      ({ kind, key, features }) =>
        !before.some(
          (old) => old.kind === kind && old.key === key && (kind === "intent" || old.features[0] === features[0]),
        ),
    );
  }

  #shopFindings(instances: Iterable<string>): Judged[] {
    const placed = [...instances].flatMap((id) => placedIn(this.#scene, id));
    const limits = placed.length > 0 ? this.shop.limits() : undefined;
    const detections = limits ? placed.flatMap((each) => this.shop.findingsOf(each, limits)) : [];
    return detections.flatMap((detection) =>
      getOrCreate(this.#judged, detection, () => this.#judge(detection, "instance")),
    );
  }

  #working(sorts: readonly Alternatives[], rehearse: () => (edits: Edits) => boolean): Remedy[] {
    let works: ((edits: Edits) => boolean) | undefined;
    return working(sorts, (edits) => {
      works ??= rehearse();
      return works(edits);
    });
  }

  /** A dormant feature is kept without a word, and comes back when what swallowed it goes. */
  #dormancy(entry: Entry): Remedy {
    return {
      ...allowing(entry, "absorption"),
      label: `Keep "${entry.id}" as a dormant feature`,
      excuses: false,
      certain: true,
    };
  }

  #commonRemedies({ kind, features, scope }: Judged): Alternatives[] {
    const entry = this.#model.get(featureOf(features[0] ?? ""));
    if (!entry || scope === "unplaced" || scope === "intent") return [];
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
    if (kind === "absorption") return [...remove, [this.#dormancy(entry)]];
    // What the shop runs into is no reason to do without the feature.
    return isShopKind(kind) ? [allow] : [allow, ...remove];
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
    const { severity } = FINDING_KINDS[kind];
    return [{ ...detection, scope, severity, stated: severity === "error" && detection.key !== undefined }];
  }

  #record(id: string, findings: Judged[]): void {
    if (findings.length > 0) this.#local.set(id, findings);
    else this.#local.delete(id);
    this.#invalid[findings.some(({ severity }) => severity === "error") ? "add" : "delete"](id);
  }
}
