// The last resort of following: in the cells that are still inconsistent, and only there, retire what no longer fits
// and run the view's strategy.

import type { Cell, Shape } from "@manyview/cellular";
import {
  blankOf,
  featureOf,
  freeStanding,
  type Placement,
  placeBlank,
  Refusal,
  recast,
  samePlacement,
} from "@manyview/features";
import { coincide, distance, maxBy, SIDES } from "@manyview/geometry";
import type { StoredFeature } from "@manyview/part";
import { identifiable } from "../definitions.ts";
import { anchor } from "../draft.ts";
import { enclose } from "../identify/enclosure.ts";
import { identify } from "../identify/identify.ts";
import { boundsIn } from "../identify/measure.ts";
import { rimOf } from "../identify/survey.ts";
import type { ProductModel } from "../product-model.ts";
import type { View } from "../view.ts";
import { Authority } from "./authority.ts";
import { matchHeirs } from "./heirs.ts";
import { keyOf, type Ledger, type Retired } from "./ledger.ts";
import { type Dispute, forbidden, hasMoved, type Move } from "./move.ts";
import { plan } from "./plan.ts";

export interface Situation {
  readonly product: ProductModel;
  readonly ledger: Ledger;
  readonly moves: readonly Move[];
  /** The moves that the other views are to follow. */
  readonly followed: ReadonlySet<Move>;
}

const MOST_PASSES = 4;

export class Repair {
  readonly #situation: Situation;
  readonly #view: View;
  /** A move to answer for whatever no other does. */
  readonly #lead: Move;
  /** The features to retire, each with the move that calls for it. */
  readonly #retiring = new Map<string, Move>();
  readonly #wake: Placement[];
  #authority: Authority | undefined;

  /** `wake` holds the old and new placements of what has followed by its own parameters. */
  constructor(situation: Situation, view: View, lead: Move, doomed: Iterable<string>, wake: Placement[]) {
    this.#situation = situation;
    this.#view = view;
    this.#lead = lead;
    this.#wake = wake;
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
      return [];
    } finally {
      this.#authority?.close();
    }
  }

  get #judge(): Authority {
    if (this.#authority) return this.#authority;
    const { product, moves, followed } = this.#situation;
    this.#authority = new Authority(product.cellular, this.#view, moves, followed);
    for (const placement of this.#wake) this.#authority.extend(placement, this.#lead);
    return this.#authority;
  }

  /** The cells that the view has wrong. */
  #wrong(): Cell[] {
    const { cellular } = this.#situation.product;
    if (cellular.inconsistentCells.length === 0) return [];
    const { isProduct } = this.#judge;
    return cellular.inconsistentCells.filter((cell) => isProduct(cell) !== cell.isMaterial(this.#view.name));
  }

  /** Whether a face of the stock, around some cells to be removed, no longer touches the product anywhere near. */
  #standsClear(stock: Shape, excess: readonly Cell[]): boolean {
    const rim = rimOf(new Set(excess));
    const bared = new Set(rim.flatMap((patch) => patch.elementOf(stock) ?? []));
    if (bared.size === 0) return false;
    const corners = rim.flatMap(({ outlines }) => outlines.flat());
    const walls = this.#situation.product.cellular
      .patchesNear(corners, this.#judge.isProduct)
      .map(({ surface }) => surface);
    return [...bared].some(({ surface }) => !walls.some((wall) => coincide(wall, surface)));
  }

  /** The stock grows and shrinks with the part. */
  #refitStock(): Dispute[] {
    const { product } = this.#situation;
    const view = this.#view;
    product.order(view);
    const id = [...view.bodies].find((each) => view.placementOf(each)?.class.raw);
    const [stock, shape] = id === undefined ? [] : [view.placementOf(id), view.shapeOf(id)];
    if (id === undefined || !stock || !shape) return [];
    const wrong = this.#wrong();
    const outside = wrong.find((cell) => !cell.isMaterial(view.name) && !cell.owners.includes(shape));
    if (
      !outside &&
      !this.#standsClear(
        shape,
        wrong.filter((cell) => cell.isMaterial(view.name)),
      )
    )
      return [];

    const rim = rimOf(new Set(product.cellular.cells().filter(this.#judge.isProduct)));
    if (rim.length === 0) return [];
    const move = (outside && this.#judge.moveAt(outside)) ?? this.#lead;
    const blank =
      stock.class.shape.name === "box"
        ? { ...blankOf(stock), bounds: boundsIn(stock.frame, rim, SIDES, true) }
        : enclose(
            rim,
            view.strategy.body.map((cls) => cls.shape.name),
            product.cellular.grain,
          );
    const [fitted] = view.strategy.body.flatMap((cls) => (blank && placeBlank(blank, cls)) ?? []);
    if (!fitted || samePlacement(fitted, stock)) return [];
    this.#judge.extend(stock, move);
    this.#judge.extend(fitted, move);
    try {
      const feature = view.model.get(id)?.stored ?? { id };
      const replaced = new Map([[id, recast(view.model, feature, stock, fitted, move.overrules)]]);
      const { edits, doomed, disputes } = plan(view, new Map(), { replaced, moves: [move] });
      if (disputes.length > 0) return outside ? disputes : [];
      for (const each of doomed) this.#retiring.set(each, move);
      product.write(view, edits);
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
    for (const { kind, key, stated, features } of this.#situation.product.settle(view)) {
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
    }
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
    const remembered = ledger.retired.all().filter((record) => record.view === view.name && !view.model.get(record.id));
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
          (each) =>
            !!view.model.get(each) || !!ledger.retired.get(keyOf({ view: view.name, id: each })) || added.has(each),
        );
      try {
        (replaced.has(id) ? replaced : added).set(
          id,
          heir
            ? recast(view.model, heir.feature, heir.was, placement, move.overrules || !replaced.has(id))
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
    product.write(view, new Map([...edits, ...added]));
    view.layAll();
    anchor(product, view, [...edits.keys(), ...added.keys()]);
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
