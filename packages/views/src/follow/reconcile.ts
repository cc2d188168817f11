// Following an edit. Each view is compared with the agreed state; the others follow by their own parameters where
// they can, and by their strategies where they cannot; what two people want differently becomes a conflict.
// All views answer the same moves in one round, so none echoes a change back.

import { type Revision, samePlacement, type Wish } from "@manyview/features";
import { getOrCreate, groupBy, reachable } from "@manyview/geometry";
import { equalJson, featureOf } from "@manyview/part";
import type { ProductModel } from "../product-model.ts";
import type { View } from "../view.ts";
import { faceProposals } from "./face-links.ts";
import { grownPatterns } from "./growth.ts";
import { keyOf, type Ledger } from "./ledger.ts";
import { Follower, type Proposal, twinProposal } from "./links.ts";
import { type Fate, merge } from "./merge.ts";
import { Dispute, hasMoved, type Move } from "./move.ts";
import { type Plan, plan } from "./plan.ts";
import { type Base, Rebase } from "./rebase.ts";
import { Repair } from "./repair.ts";

class Round {
  readonly #product: ProductModel;
  readonly #ledger: Ledger;
  readonly #moves: Move[];
  readonly #followers: Follower[];
  readonly #proposals = new Map<Follower, Proposal[]>();
  readonly #disputes: Dispute[] = [];
  #followed = new Set<Move>();
  /** The share of each held move that is no one's edit but was dragged by a followed one, and so is followed too. */
  #drags = new Map<Move, Move>();
  #bases = new Map<Move, Base>();
  /** A view that is being followed before it is known to be valid. */
  #unchecked: View | undefined;

  constructor(product: ProductModel, ledger: Ledger, overruling: ReadonlySet<string>) {
    this.#product = product;
    this.#ledger = ledger;
    this.#moves = ledger.pending.all().flatMap((pending) => {
      const view = product.views.get(pending.view);
      if (!view) return [];
      const stored = view.model.get(featureOf(pending.id))?.stored;
      const now = view.placementOf(pending.id);
      const dragged = !!now && !!pending.was && equalJson(stored, pending.feature);
      return [{ ...pending, view, now, dragged, overrules: overruling.has(keyOf(pending)) }];
    });
    this.#followers = [...product.views.values()].map((view) => new Follower(view, this.#moves, product.cellular));
  }

  /** Returns whether it followed anything. */
  run(): boolean {
    this.#link();
    // Each pass that meets a dispute holds at least one more move back, so this ends.
    for (let disputes = this.#follow(); disputes.length > 0; disputes = this.#follow()) this.#hold(disputes);
    for (const { view } of this.#followers) view.layAll();
    for (const { view } of this.#followers) this.#product.settle(view);
    this.#record();
    return this.#followed.size > 0;
  }

  get #held(): Move[] {
    return this.#moves.filter((move) => !this.#followed.has(move));
  }

  #link(): void {
    const { cellular } = this.#product;
    const sources = new Set(this.#moves.map(({ view }) => view));
    const moved = this.#moves.filter(hasMoved);
    const links = this.#followers.flatMap((follower) =>
      moved
        .filter(({ view }) => view !== follower.view)
        .map((move) => {
          const twins = follower.twinsOf(move);
          return { follower, move, twins, bores: twins.length > 0 ? [] : follower.boresOf(move) };
        }),
    );
    // These are about to move too. With them out of the way, their old and new places are not cut against each other.
    if (sources.size === 1)
      for (const { follower, twins, bores } of links) for (const id of [...twins, ...bores]) follower.view.lift(id);
    // If no cells need be asked, following comes before checking, and all that moved is cut in one go.
    const [only] =
      sources.size === 1 && links.every(({ twins, bores }) => twins.length + bores.length > 0) ? sources : [];
    if (only?.validity.valid) this.#unchecked = only;
    else for (const view of sources) this.#product.settle(view);
    this.#followed = new Set(this.#moves.filter(({ view }) => view.validity.valid));

    for (const { follower, move, twins, bores } of links) {
      if (!this.#followed.has(move)) continue;
      const direct = twins.flatMap((id) => twinProposal(move, id, follower) ?? []);
      getOrCreate(this.#proposals, follower, () => []).push(
        ...(twins.length > 0 ? direct : faceProposals(move, follower, bores, cellular)),
      );
    }
  }

  #proposalsFor(follower: Follower): Map<string, Proposal[]> {
    const direct = (this.#proposals.get(follower) ?? []).filter(({ move }) => this.#followed.has(move));
    const drags = [...this.#drags.values()].filter(({ view }) => view !== follower.view);
    const dragged = drags.flatMap((move) =>
      follower.twinsOf(move).flatMap((id) => twinProposal(move, id, follower) ?? []),
    );
    return groupBy([...direct, ...dragged], ({ id }) => id);
  }

  #plan(follower: Follower): Plan {
    const fates = new Map<string, Fate>();
    const disputes: Dispute[] = [];
    for (const [id, proposals] of this.#proposalsFor(follower)) {
      const fate = merge(proposals, follower.moves.get(id));
      if (fate instanceof Dispute) disputes.push(fate);
      else if (follower.view.placementOf(id)) fates.set(id, fate);
    }
    const added = new Set([...follower.moves.values()].filter(({ was }) => !was).map(({ id }) => id));
    return disputes.length > 0
      ? { edits: new Map(), doomed: new Set(), disputes }
      : plan(follower.view, fates, { added, grown: grownPatterns(follower, this.#followed) });
  }

  /** Has every view follow, or else leaves all as it was and returns what stands in the way. */
  #follow(): Dispute[] {
    const product = this.#product;
    const plans = this.#followers.map((follower) => ({ view: follower.view, ...this.#plan(follower) }));
    const refused = plans.flatMap(({ disputes }) => disputes);
    if (refused.length > 0) return this.#provesInvalid() ? this.#follow() : refused;

    const undo = product.checkpoint(this.#unchecked);
    const written = plans.map(({ view, edits, doomed }) => {
      const revisions = product.write(view, edits);
      view.layAll(doomed);
      return { view, doomed, revisions };
    });
    if (this.#provesInvalid()) {
      undo();
      return this.#follow();
    }
    this.#rebase();
    for (const { view } of plans) product.order(view);
    for (const { view, doomed, revisions } of written) {
      const disputes = this.#repair(view, doomed, revisions);
      if (disputes.length === 0) continue;
      undo();
      return disputes;
    }
    return [];
  }

  #repair(view: View, doomed: ReadonlySet<string>, revisions: readonly Revision[]): Dispute[] {
    const followed = new Set([...this.#followed, ...this.#drags.values()]);
    const foreign = [...followed].filter((move) => move.view !== view);
    const lead = foreign.find(({ overrules }) => overrules) ?? foreign[0];
    const moves = [...this.#moves, ...this.#drags.values()];
    const situation = { product: this.#product, ledger: this.#ledger, moves, followed, bases: this.#bases };
    return lead ? new Repair(situation, view, lead, doomed, revisions).run() : [];
  }

  #provesInvalid(): boolean {
    const view = this.#unchecked;
    this.#unchecked = undefined;
    if (view) this.#product.settle(view);
    if (!view || view.validity.valid) return false;
    this.#followed.clear();
    return true;
  }

  /** Holds back the disputed moves, and those that were dragged along by them. */
  #hold(disputes: readonly Dispute[]): void {
    for (const dispute of disputes) {
      const fresh = dispute.moves.flatMap((move) => this.#movers(move));
      if (fresh.length > 0) this.#disputes.push(dispute.by((move) => this.#movers(move)));
      for (const move of fresh) {
        const dependents = reachable([featureOf(move.id)], (each) => move.view.model.dependentsOf(each));
        const along = (other: Move): boolean =>
          featureOf(other.id) === featureOf(move.id) ||
          (dependents.has(featureOf(other.id)) && (other.dragged || hasMoved(move)));
        for (const other of this.#followed) if (other.view === move.view && along(other)) this.#followed.delete(other);
      }
    }
    this.#drags = new Map();
    for (const { view } of this.#followers) {
      if (![...this.#followed].some((move) => move.view === view)) continue;
      for (const [move, { was }] of new Rebase(view, this.#held).dragged(this.#followed))
        if (!samePlacement(was, move.was))
          this.#drags.set(move, { ...move, now: was, dragged: true, overrules: false });
    }
  }

  /** The followed moves that answer for a disputed one. For a drag, they are those that dragged it. */
  #movers(move: Move): Move[] {
    if (this.#followed.has(move)) return [move];
    if (![...this.#drags.values()].includes(move)) return [];
    const fellows = [...this.#followed].filter(({ view }) => view === move.view);
    const precedents = fellows.filter(({ id }) => move.view.model.dependsOn(featureOf(move.id), featureOf(id)));
    return precedents.length > 0 ? precedents : fellows;
  }

  #rebase(): void {
    this.#bases = new Map();
    const held = this.#held;
    if (held.length === 0 || this.#followed.size === 0) return;
    for (const follower of this.#followers) {
      const wishes = [...this.#proposalsFor(follower)].map(([id, proposals]) => {
        const own = follower.moves.get(id);
        const fate = merge(proposals, own && this.#drags.get(own));
        return [id, fate instanceof Dispute ? undefined : fate.wish] as const;
      });
      const drags = [...this.#drags]
        .filter(([{ view }]) => view === follower.view)
        .flatMap(([{ id }, { now }]) => (now ? [[id, { placement: now, firm: "all" }] as const] : []));
      for (const [move, base] of new Rebase(follower.view, held).following(
        new Map<string, Wish | undefined>([...drags, ...wishes]),
      ))
        this.#bases.set(move, base);
    }
  }

  #record(): void {
    const ledger = this.#ledger;
    for (const move of this.#moves) {
      const { view, id, author } = move;
      const [record, base] = [{ view: view.name, id, author }, this.#bases.get(move)];
      if (this.#followed.has(move)) ledger.pending.set(keyOf(record), undefined);
      else if (base && !samePlacement(base.was, move.was)) ledger.pending.set(keyOf(record), { ...record, ...base });
    }
    for (const { id } of ledger.conflicts.all()) ledger.conflicts.set(id, undefined);
    for (const { conflict } of this.#disputes) ledger.conflicts.set(conflict.id, conflict);
  }
}

/** `overruling` has the ledger keys of the moves that people have chosen in conflicts. */
export function reconcile(product: ProductModel, ledger: Ledger, overruling: ReadonlySet<string> = new Set()): void {
  // What has been followed may have mended a view, or cleared the way for a move that was held.
  let followed = new Round(product, ledger, overruling).run();
  while (followed && ledger.pending.all().length > 0) followed = new Round(product, ledger, new Set()).run();
}
