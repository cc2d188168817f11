// The last step of following. In the cells that are still inconsistent, and only there, it retires the features that no
// longer fit and identifies new ones.

import type { Cell, Shape } from "@manyview/cellular";
import {
  Cause,
  ChangeRefused,
  type FeatureUpdate,
  FLOOR_RADIUS_FACE,
  type Placement,
  reclassify,
} from "@manyview/features";
import { featureOf } from "@manyview/part";
import type { RatedFinding } from "@manyview/validity";
import { anchor } from "../anchoring.ts";
import { asDrawn } from "../identify/drawn-cuts.ts";
import { identify } from "../identify/identify.ts";
import type { ProductModel } from "../product-model.ts";
import { aroundThreadForms } from "../threads/followed-forms.ts";
import type { View } from "../view.ts";
import { Authority, type RoundState } from "./authority.ts";
import { findEdits } from "./edits.ts";
import { type Dispute, forbidden, type InstanceChange } from "./instance-change.ts";
import type { Ledger } from "./ledger.ts";
import { EDITED, locksOf, nearestChange, protectionOf } from "./protection.ts";
import { regroup } from "./regrouping.ts";
import { replaceFeatures } from "./replacement.ts";
import { refitted, standsClear } from "./stock.ts";

export interface RepairInput extends RoundState {
  readonly product: ProductModel;
  readonly ledger: Ledger;
}

/** One or two passes are usual. The limit ends a cycle in which each pass undoes the last. */
const MAX_PASSES = 4;

export class Repair {
  readonly #input: RepairInput;
  readonly #view: View;
  /** The change that counts as the cause where no other does. */
  readonly #lead: InstanceChange;
  /** The features to retire, each with the change that causes it. */
  readonly #retiring = new Map<string, InstanceChange>();
  /** What has been written and not yet passed to the authority. */
  readonly #updates: FeatureUpdate[] = [];
  /** The features that are new or have lost an attach, and are to be attached where they now stand. */
  readonly #loose = new Set<string>();
  /** The features that the stock has stretched as it grew. */
  readonly #stretched = new Set<string>();
  readonly #added = new Set<string>();
  /** The patterns that were identified again or have come back, so far as single features. */
  readonly #unrolled = new Set<string>();
  /** Findings that the change may not cause, each with the reason. */
  readonly #broken = new Map<RatedFinding, string>();
  #authority: Authority | undefined;

  /** `updates` are the features that have followed by their own parameters. */
  constructor(
    input: RepairInput,
    view: View,
    lead: InstanceChange,
    toReidentify: Iterable<string>,
    updates: readonly FeatureUpdate[],
  ) {
    this.#input = input;
    this.#view = view;
    this.#lead = lead;
    this.#note(updates);
    for (const id of toReidentify) this.#retiring.set(id, lead);
  }

  /** Returns the disputes that stopped it. If there are any, the view may be left half changed. */
  run(): Dispute[] {
    try {
      const refused = this.#refitStock();
      if (refused.length > 0) return refused;
      // A new feature may in turn remove a face of a feature that was kept, or shorten the edge of a blend.
      for (let pass = 0; pass < MAX_PASSES; pass++) {
        this.#retireInvalidated();
        if (pass > 0 && this.#retiring.size === 0 && this.#wrong().length === 0) break;
        // The two may then be one feature, so the new features are identified again too.
        for (const id of this.#added) if (this.#view.model.get(id)) this.#retiring.set(id, this.#lead);
        const guarded = this.#retireWrongShapes();
        const disputes = guarded.length > 0 ? guarded : this.#replace();
        if (disputes.length > 0) return disputes;
        this.#retiring.clear();
      }
      const fresh = [...new Set([...this.#unrolled, ...this.#added])];
      for (const id of regroup(this.#input.product, this.#view, fresh)) this.#loose.add(id);
      anchor(this.#input.product, this.#view, this.#loose);
      return [...this.#stillBroken(), ...this.#unresolved()];
    } finally {
      this.#authority?.close();
    }
  }

  get #currentAuthority(): Authority {
    this.#authority ??= new Authority(this.#input.product.cellular, this.#view, this.#input);
    this.#noteOwnChanges(this.#authority);
    return this.#authority;
  }

  /** The view must also agree with the others wherever it has changed itself. */
  #noteOwnChanges(authority: Authority): void {
    for (const { before, after } of this.#updates.splice(0)) {
      const [old, next] = [new Set(before?.instances), new Set(after?.instances)];
      for (const each of [...old, ...next])
        if (old.has(each) !== next.has(each)) authority.extend(each.placement, this.#lead);
    }
  }

  /** The cells whose nature in this view must change. */
  #wrong(): Cell[] {
    const { cellular } = this.#input.product;
    if (cellular.inconsistentCells.length === 0) return [];
    const { isProduct } = this.#currentAuthority;
    return cellular.inconsistentCells.filter((cell) => isProduct(cell) !== cell.isMaterial(this.#view.name));
  }

  #note(updates: readonly FeatureUpdate[]): void {
    for (const update of updates) this.#updates.push(update);
    const attaches = (entry: FeatureUpdate["before"]): number =>
      Object.keys(entry?.declaration?.feature.attach ?? {}).length;
    for (const { id, before, after } of updates)
      if (after && (attaches(after) < attaches(before) || after.stored.class !== before?.stored.class))
        this.#loose.add(id);
  }

  #refitStock(): Dispute[] {
    const { product } = this.#input;
    const view = this.#view;
    product.order(view);
    const id = [...view.bodies].find((each) => view.placementOf(each)?.class.raw);
    const [stock, shape] = id === undefined ? [] : [view.placementOf(id), view.shapeOf(id)];
    if (id === undefined || !stock || !shape) return [];
    const wrong = this.#wrong();
    const outside = wrong.find((cell) => !cell.isMaterial(view.name) && !cell.owners.includes(shape));
    const excess = wrong.filter((cell) => cell.isMaterial(view.name));
    if (
      wrong.length === 0 ||
      (!outside && !standsClear(product.cellular, shape, excess, this.#currentAuthority.isProduct))
    )
      return [];
    const fitted = refitted(product.cellular, view, stock, locksOf(view, id), this.#currentAuthority.isProduct);
    if (!fitted) return [];
    const change = (outside && this.#currentAuthority.changeAt(outside)) ?? this.#lead;
    this.#currentAuthority.extend(stock, change);
    this.#currentAuthority.extend(fitted, change);
    try {
      const feature = view.model.get(id)?.stored ?? { id };
      const replaced = new Map([[id, reclassify(view.model, feature, stock, fitted, change.overrules)]]);
      const { edits, toReidentify, disputes } = findEdits(view, new Map(), { replaced, changes: [change] });
      if (disputes.length > 0) return outside ? disputes : [];
      for (const each of toReidentify) this.#retiring.set(each, change);
      for (const update of product.write(view, edits)) this.#stretched.add(update.id);
      product.order(view);
      return [];
    } catch (error) {
      if (!(error instanceof ChangeRefused)) throw error;
      return outside ? [forbidden([change], view, id, error)] : [];
    }
  }

  #guard(id: string): string | undefined {
    return protectionOf(this.#view, id, this.#input.changes);
  }

  /** A feature that the change has absorbed or transmuted is identified again, unless it is protected. */
  #retireInvalidated(): void {
    const [view, lead, { product }] = [this.#view, this.#lead, this.#input];
    for (const finding of product.evaluate(view)) {
      const { kind, key, stated, features, fixCandidates } = finding;
      const id = featureOf(features[0] ?? "");
      const [guard, name] = [this.#guard(id), key?.replace(/^\w+\./, "")];
      const lost =
        kind === "transmutation" || kind === "misoriented" || (kind === "absorption" && locksOf(view, id).length === 0);
      if (stated && !lead.overrules)
        this.#broken.set(
          finding,
          kind === "intent"
            ? `that would break the tight intent "${name}"`
            : key?.includes(".")
              ? `its constraint "${name}" forbids that`
              : `that would cause a finding which it forbids: ${kind}`,
        );
      else if (guard === EDITED || view.bodies.has(id)) continue;
      else if (lost && (!guard || lead.overrules)) this.#retiring.set(id, lead);
      else if (kind === "transmutation" && guard) this.#broken.set(finding, guard);
      // A feature that grew with the stock is trimmed back to the cut that now lies above it.
      else if (kind === "geometric" && this.#stretched.has(id) && !guard)
        product.write(view, fixCandidates?.()[0]?.[0]?.edits ?? new Map(), Cause.none);
    }
    product.order(view);
  }

  /** A feature may have looked broken only while the features around it had yet to be identified. */
  #stillBroken(): Dispute[] {
    const [view, { product, followed }] = [this.#view, this.#input];
    if (this.#broken.size === 0) return [];
    product.evaluate(view);
    const findings = view.validity.findings([]);
    return [...this.#broken].flatMap(([{ kind, key, features }, why]) => {
      const id = featureOf(features[0] ?? "");
      const persists = findings.some(
        (each) => each.kind === kind && each.key === key && (kind === "intent" || each.features[0] === features[0]),
      );
      return persists ? [forbidden([nearestChange(view, id, followed) ?? this.#lead], view, id, why)] : [];
    });
  }

  /** For a cell that must be material, the cuts in it. For one that must not, the additions that hold no product. */
  #wrongShapesIn(cell: Cell): Shape[] {
    const view = this.#view;
    const owners = [...cell.ownerlist(view.name)];
    const additions = owners.filter(({ nature }) => nature === "additive");
    if (!cell.isMaterial(view.name))
      return additions.length > 0 ? owners.filter((owner) => !additions.includes(owner)) : [];
    return additions.filter(
      (owner) => !view.bodies.has(owner.id) && !owner.cells.some(this.#currentAuthority.isProduct),
    );
  }

  /**
   * A profile or a blend has no parameter for its walls, and a floor radius may have gone. If such a cut should also
   * remove a cell beside it, it is identified again.
   */
  #profilesBeside(cell: Cell): Shape[] {
    const view = this.#view;
    const walls = [...cell.patches()]
      .flatMap(({ elements }) => elements)
      .filter(({ name }) => name !== "top" && name !== "bottom");
    return walls
      .filter(({ name, shape }) => name === FLOOR_RADIUS_FACE || view.placementOf(shape.id)?.class.shape.source)
      .map(({ shape }) => shape)
      .filter((shape) => shape.view === view.name && shape.nature === "subtractive");
  }

  #retireWrongShapes(): Dispute[] {
    const view = this.#view;
    const disputes: Dispute[] = [];
    for (const cell of this.#wrong()) {
      const change = this.#currentAuthority.changeAt(cell) ?? this.#lead;
      const excess = cell.isMaterial(view.name);
      for (const { id } of excess ? this.#profilesBeside(cell) : [])
        if (!this.#guard(featureOf(id))) this.#retiring.set(featureOf(id), change);
      // A cut whose entrance is covered only in this view would be identified as another class.
      const cover = excess && !change.overrules ? this.#currentAuthority.pendingAdditionBeside(cell) : undefined;
      if (cover)
        disputes.push(forbidden([change], view, cover.id, "an earlier change to it is still waiting to be followed"));
      for (const id of this.#wrongShapesIn(cell).map((shape) => featureOf(shape.id))) {
        const guard = change.overrules || this.#retiring.has(id) ? undefined : this.#guard(id);
        if (guard) disputes.push(forbidden([change], view, id, guard));
        this.#retiring.set(id, change);
      }
    }
    return disputes;
  }

  #identify(): Placement[] {
    const { cellular } = this.#input.product;
    const view = this.#view;
    const keeps = ({ id }: Shape): boolean => !this.#retiring.has(featureOf(id));
    const leaving = [...this.#retiring.keys()]
      .flatMap((id) => view.model.get(id)?.instances ?? [])
      .flatMap(({ id }) => view.shapeOf(id) ?? []);
    if (leaving.length === 0 && this.#wrong().length === 0) return [];
    const cells = (): Cell[] => [...cellular.inconsistentCells, ...leaving.flatMap((shape) => shape.cells)];
    const source = this.#lead.view;
    const drawn = (shape: Shape): Placement | undefined =>
      shape.view === source.name ? asDrawn(source, shape, view.definition) : undefined;
    const bodiless = [...view.bodies].every((id) => this.#retiring.has(id));
    const goal = { isProduct: this.#currentAuthority.isProduct, keeps, cells, asDrawn: drawn };
    return aroundThreadForms(source, view, goal, (own) => identify(cellular, view.name, view.strategy, own, bodiless));
  }

  #replace(): Dispute[] {
    const { product, ledger } = this.#input;
    const view = this.#view;
    const found = this.#identify();
    if (found.length + this.#retiring.size === 0) return [];

    const wasPattern = new Set(
      ledger.retired.all().flatMap((each) => (each.view === view.name && each.feature.pattern ? [each.id] : [])),
    );
    const { updates, disputes, orphans } = replaceFeatures(product, ledger, view, {
      found,
      retiring: this.#retiring,
      unseen: this.#added,
      lead: this.#lead,
    });
    if (disputes.length > 0) return disputes;
    for (const id of orphans) this.#retiring.set(id, this.#lead);
    if (orphans.length > 0) return this.#replace();
    for (const { id, before } of updates) {
      if (!before) this.#added.add(id);
      if (before ? before.stored.pattern && this.#retiring.has(id) : wasPattern.has(id)) this.#unrolled.add(id);
    }
    this.#note(updates);
    view.reinsertAll();
    product.order(view);
    return [];
  }

  /** Cells that identification could not mend become disputes, so that they are reported. */
  #unresolved(): Dispute[] {
    const changes = new Set(this.#wrong().flatMap((cell) => this.#currentAuthority.changeAt(cell) ?? []));
    const [body = this.#view.name] = this.#view.bodies;
    return [...changes].map((change) =>
      forbidden([change], this.#view, body, "no class of that view can make the new shape"),
    );
  }
}
