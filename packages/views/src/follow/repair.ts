// The last resort of following: in the cells that are still inconsistent, and only there, retire what no longer fits
// and run the view's strategy.

import type { Cell, Shape } from "@manyview/cellular";
import { Cause, featureOf, freeStanding, type Placement, Refusal, type Revision, recast } from "@manyview/features";
import { distance, maxBy } from "@manyview/geometry";
import type { StoredFeature } from "@manyview/part";
import { identifiable } from "../definitions.ts";
import { anchor } from "../draft.ts";
import { identify } from "../identify/identify.ts";
import type { ProductModel } from "../product-model.ts";
import type { View } from "../view.ts";
import { Authority, type Standing } from "./authority.ts";
import { matchHeirs } from "./heirs.ts";
import { keyOf, type Ledger, type Retired } from "./ledger.ts";
import { type Dispute, forbidden, hasMoved, type Move } from "./move.ts";
import { plan } from "./plan.ts";
import { refitted, standsClear } from "./stock.ts";

export interface Situation extends Standing {
  readonly product: ProductModel;
  readonly ledger: Ledger;
}

const MOST_PASSES = 4;

export class Repair {
  readonly #situation: Situation;
  readonly #view: View;
  /** A move to answer for whatever no other does. */
  readonly #lead: Move;
  /** The features to retire, each with the move that calls for it. */
  readonly #retiring = new Map<string, Move>();
  readonly #revisions: readonly Revision[];
  /** The features that are new or have lost an attach, and are to be attached where they now stand. */
  readonly #loose = new Set<string>();
  /** The features that the stock has stretched as it grew. */
  readonly #stretched = new Set<string>();
  #authority: Authority | undefined;

  /** `revisions` are what has followed by its own parameters. */
  constructor(situation: Situation, view: View, lead: Move, doomed: Iterable<string>, revisions: readonly Revision[]) {
    this.#situation = situation;
    this.#view = view;
    this.#lead = lead;
    this.#revisions = revisions;
    this.#noteLoose(revisions);
    for (const id of doomed) this.#retiring.set(id, lead);
  }

  /** Returns what stood in its way, if anything did. The view may then be left half changed. */
  run(): Dispute[] {
    try {
      const refused = this.#refitStock();
      if (refused.length > 0) return refused;
      // What is identified may in turn take a face from a feature that was kept.
      for (let pass = 0; pass < MOST_PASSES; pass++) {
        const broken = this.#retireWhatLostItsMeaning();
        if (broken.length > 0) return broken;
        if (pass > 0 && this.#retiring.size === 0) break;
        const guarded = this.#retireMisfits();
        const disputes = guarded.length > 0 ? guarded : this.#replace();
        if (disputes.length > 0) return disputes;
        this.#retiring.clear();
      }
      anchor(this.#situation.product, this.#view, this.#loose);
      return [];
    } finally {
      this.#authority?.close();
    }
  }

  get #judge(): Authority {
    if (this.#authority) return this.#authority;
    this.#authority = new Authority(this.#situation.product.cellular, this.#view, this.#situation);
    for (const { before, after } of this.#revisions) {
      const [old, next] = [new Set(before?.instances), new Set(after?.instances)];
      for (const each of [...old, ...next])
        if (old.has(each) !== next.has(each)) this.#authority.extend(each.placement, this.#lead);
    }
    return this.#authority;
  }

  /** The cells that the view has wrong. */
  #wrong(): Cell[] {
    const { cellular } = this.#situation.product;
    if (cellular.inconsistentCells.length === 0) return [];
    const { isProduct } = this.#judge;
    return cellular.inconsistentCells.filter((cell) => isProduct(cell) !== cell.isMaterial(this.#view.name));
  }

  #noteLoose(revisions: readonly Revision[]): void {
    const attaches = (entry: Revision["before"]): number =>
      Object.keys(entry?.declaration?.feature.attach ?? {}).length;
    for (const { id, before, after } of revisions)
      if (after && (attaches(after) < attaches(before) || after.stored.class !== before?.stored.class))
        this.#loose.add(id);
  }

  #refitStock(): Dispute[] {
    const { product } = this.#situation;
    const view = this.#view;
    product.order(view);
    const id = [...view.bodies].find((each) => view.placementOf(each)?.class.raw);
    const [stock, shape] = id === undefined ? [] : [view.placementOf(id), view.shapeOf(id)];
    if (id === undefined || !stock || !shape) return [];
    const wrong = this.#wrong();
    const outside = wrong.find((cell) => !cell.isMaterial(view.name) && !cell.owners.includes(shape));
    const excess = wrong.filter((cell) => cell.isMaterial(view.name));
    if (wrong.length === 0 || (!outside && !standsClear(product.cellular, shape, excess, this.#judge.isProduct)))
      return [];
    const fitted = refitted(
      product.cellular,
      view,
      stock,
      view.model.get(id)?.declaration?.feature.locked ?? [],
      this.#judge.isProduct,
    );
    if (!fitted) return [];
    const move = (outside && this.#judge.moveAt(outside)) ?? this.#lead;
    this.#judge.extend(stock, move);
    this.#judge.extend(fitted, move);
    try {
      const feature = view.model.get(id)?.stored ?? { id };
      const replaced = new Map([[id, recast(view.model, feature, stock, fitted, move.overrules)]]);
      const { edits, doomed, disputes } = plan(view, new Map(), { replaced, moves: [move] });
      if (disputes.length > 0) return outside ? disputes : [];
      for (const each of doomed) this.#retiring.set(each, move);
      for (const revision of product.write(view, edits)) this.#stretched.add(revision.id);
      product.order(view);
      return [];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return outside ? [forbidden([move], view, id, error)] : [];
    }
  }

  /** Why a feature may not be replaced behind its author's back. */
  #guard(id: string): string | undefined {
    const { moves } = this.#situation;
    if (moves.some((move) => move.view === this.#view && featureOf(move.id) === id && hasMoved(move)))
      return "it was edited at the same time";
    const { instances = [], declaration } = this.#view.model.get(id) ?? {};
    const cls = declaration?.class;
    if (cls && !identifiable(cls) && cls !== this.#view.strategy.remainder)
      return `it would be a ${cls.name.replaceAll("_", " ")} no more`;
    if (declaration?.links.some(({ key }) => key === "profile")) return "its profile has expressions";
    return instances.length > 1 ? "its instances are one pattern" : undefined;
  }

  /**
   * A feature that the change has swallowed, or turned into another class, is identified anew. Returns the disputes
   * over constraints that the change has broken.
   */
  #retireWhatLostItsMeaning(): Dispute[] {
    const view = this.#view;
    const lead = this.#lead;
    const disputes: Dispute[] = [];
    for (const { kind, key, stated, features, remedies } of this.#situation.product.settle(view)) {
      const id = featureOf(features[0] ?? "");
      const lost =
        kind === "transmutation" ||
        kind === "misoriented" ||
        (kind === "absorption" && !view.model.get(id)?.declaration?.feature.locked?.length);
      if (stated && !lead.overrules)
        disputes.push(
          forbidden(
            [this.#blamedFor(id)],
            view,
            id,
            key ? `its constraint "${key.replace(/^\w+\./, "")}" forbids that` : `it forbids ${kind}`,
          ),
        );
      else if (lost && !this.#guard(id) && !view.bodies.has(id)) this.#retiring.set(id, lead);
      // What reached up to the stock's new face need only reach the cut that is there now.
      else if (kind === "geometric" && this.#stretched.has(id) && !this.#guard(id)) {
        const trim = remedies?.()[0]?.[0];
        if (trim) this.#situation.product.write(view, trim.edits, Cause.none);
      }
    }
    this.#situation.product.order(view);
    return disputes;
  }

  /** The followed move that lies nearest to a feature. */
  #blamedFor(id: string): Move {
    const own = this.#view.model.get(id)?.instances[0]?.placement;
    const gap = ({ was, now }: Move): number =>
      Math.min(...[was, now].map((each) => (own && each ? distance(each.frame.origin, own.frame.origin) : Infinity)));
    return (
      maxBy(
        [...this.#situation.followed].filter(({ view }) => view !== this.#view),
        (move) => -gap(move),
      ) ?? this.#lead
    );
  }

  /** Cuts that take away product, and additions that hold none. */
  #retireMisfits(): Dispute[] {
    const view = this.#view;
    const disputes: Dispute[] = [];
    for (const cell of this.#wrong()) {
      const owners = [...cell.ownerlist(view.name)];
      const misfits = cell.isMaterial(view.name)
        ? owners.filter(
            (owner) =>
              owner.nature === "additive" && !view.bodies.has(owner.id) && !owner.cells.some(this.#judge.isProduct),
          )
        : owners.filter(
            (owner) => owner.nature === "subtractive" && owners.some(({ nature }) => nature === "additive"),
          );
      const move = this.#judge.moveAt(cell) ?? this.#lead;
      // A profile has no parameter for its walls, so one that has fallen short of them is drawn again.
      for (const patch of cell.isMaterial(view.name) ? cell.patches() : [])
        for (const { shape, name } of patch.elements) {
          const drawn =
            shape.view === view.name &&
            ["profile", "shape"].includes(view.placementOf(shape.id)?.class.shape.source ?? "");
          const beside = drawn && shape.nature === "subtractive" && name !== "top" && name !== "bottom";
          if (beside && !this.#guard(featureOf(shape.id))) this.#retiring.set(featureOf(shape.id), move);
        }
      // A cut whose entrance is covered here and not there would be taken for something else.
      const lid = move.overrules || !cell.isMaterial(view.name) ? undefined : this.#judge.lidOver(cell);
      if (lid) disputes.push(forbidden([move], view, lid.id, "a change to that is itself waiting"));
      for (const id of misfits.map((misfit) => featureOf(misfit.id))) {
        const guard = move.overrules || this.#retiring.has(id) ? undefined : this.#guard(id);
        if (guard) disputes.push(forbidden([move], view, id, guard));
        this.#retiring.set(id, move);
      }
    }
    return disputes;
  }

  #identify(): Placement[] {
    const { cellular } = this.#situation.product;
    const view = this.#view;
    const keeps = ({ id }: Shape): boolean => !this.#retiring.has(featureOf(id));
    const leaving = [...this.#retiring.keys()]
      .flatMap((id) => view.model.get(id)?.instances ?? [])
      .flatMap(({ id }) => view.shapeOf(id) ?? []);
    if (leaving.length === 0 && this.#wrong().length === 0) return [];
    const cells = (): Cell[] => [...cellular.inconsistentCells, ...leaving.flatMap((shape) => shape.cells)];
    const bodiless = [...view.bodies].every((id) => this.#retiring.has(id));
    return identify(cellular, view.name, view.strategy, { isProduct: this.#judge.isProduct, keeps, cells }, bodiless);
  }

  #replace(): Dispute[] {
    const { product, ledger } = this.#situation;
    const view = this.#view;
    const found = this.#identify();
    if (found.length + this.#retiring.size === 0) return this.#unresolved();

    const retiring = [...this.#retiring.keys()].flatMap((id): Retired[] => {
      const entry = view.model.get(id);
      return entry?.instances[0]
        ? [{ view: view.name, id, feature: entry.stored, was: entry.instances[0].placement }]
        : [];
    });
    const remembered = ledger.retired
      .all()
      .filter(
        (record) => record.view === view.name && !view.model.get(record.id) && !ledger.pending.get(keyOf(record)),
      );
    const heirs = matchHeirs(found, retiring, remembered, product.cellular);
    const replaced = new Map<string, StoredFeature | null>(retiring.map(({ id }) => [id, null]));
    const added = new Map<string, StoredFeature>();
    for (const placement of found) {
      const heir = heirs.get(placement);
      const move = (heir && this.#retiring.get(heir.id)) ?? this.#lead;
      const id =
        heir?.id ??
        view.namer.next(
          placement,
          (each) => !!view.model.get(each) || ledger.reserves(view.name, each) || added.has(each),
        );
      try {
        (replaced.has(id) ? replaced : added).set(
          id,
          heir
            ? recast(
                view.model,
                { ...heir.feature, pattern: undefined, mirror: undefined },
                heir.was,
                placement,
                move.overrules || !replaced.has(id),
              )
            : freeStanding(view.model, id, placement),
        );
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        return [forbidden([move], view, id, error)];
      }
    }
    for (const [id, move] of this.#retiring)
      if (!replaced.get(id) && !move.overrules && view.model.get(id)?.declaration?.feature.locked?.length)
        return [forbidden([move], view, id, "it is locked")];

    const { edits, disputes } = plan(view, new Map(), {
      replaced,
      rigid: true,
      moves: [...new Set([...this.#retiring.values(), this.#lead])],
    });
    if (disputes.length > 0) return disputes;
    for (const record of retiring) if (!replaced.get(record.id)) ledger.retire(record);
    for (const id of added.keys()) ledger.retired.set(keyOf({ view: view.name, id }), undefined);
    this.#noteLoose(product.write(view, new Map([...edits, ...added])));
    view.layAll();
    product.order(view);
    return this.#unresolved();
  }

  /** What the strategy could not do is not passed over in silence. */
  #unresolved(): Dispute[] {
    const moves = new Set(this.#wrong().flatMap((cell) => this.#judge.moveAt(cell) ?? []));
    const [body = this.#view.name] = this.#view.bodies;
    return [...moves].map((move) => forbidden([move], this.#view, body, "its classes cannot give that shape"));
  }
}
