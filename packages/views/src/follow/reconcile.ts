// Following an edit. Each view is compared with the agreed state; the others follow by their own parameters where
// they can, and by their strategies where they cannot; what two people want differently becomes a conflict.
// All views answer the same moves in one round, so none echoes a change back.
import { featureOf, type Placement } from "@manyview/features";
import { ensure, groupBy, reachable } from "@manyview/geometry";
import type { ProductModel } from "../product-model.ts";
import type { View } from "../view.ts";
import { keyOf, type Ledger } from "./ledger.ts";
import { Follower, faceProposals, type Proposal, twinProposal } from "./links.ts";
import { type Fate, merge } from "./merge.ts";
import { Dispute, hasMoved, type Move } from "./move.ts";
import { type Plan, plan } from "./plan.ts";
import { Repair } from "./repair.ts";

class Round {
  readonly #product: ProductModel;
  readonly #ledger: Ledger;
  readonly #moves: Move[];
  readonly #followers: Follower[];
  readonly #proposals = new Map<Follower, Proposal[]>();
  readonly #disputes: Dispute[] = [];
  #followed = new Set<Move>();
  /** A view that is being followed before it is known to be valid. */
  #unchecked: View | undefined;

  constructor(product: ProductModel, ledger: Ledger, overruling: ReadonlySet<string>) {
    this.#product = product;
    this.#ledger = ledger;
    this.#moves = ledger.pending.all().flatMap((pending) => {
      const view = product.views.get(pending.view);
      return view
        ? [{ ...pending, view, now: view.placementOf(pending.id), overrules: overruling.has(keyOf(pending)) }]
        : [];
    });
    this.#followers = [...product.views.values()].map((view) => new Follower(view, this.#moves, product.cellular));
  }

  run(): void {
    this.#link();
    // Each pass that meets a dispute holds at least one more move back, so this ends.
    for (let disputes = this.#follow(); disputes.length > 0; disputes = this.#follow()) this.#hold(disputes);
    for (const { view } of this.#followers) view.layAll();
    for (const { view } of this.#followers) this.#product.settle(view);
    this.#record();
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
      ensure(this.#proposals, follower, () => []).push(
        ...(twins.length > 0 ? direct : faceProposals(move, follower, bores, cellular)),
      );
    }
  }

  #plan(follower: Follower): Plan {
    const proposals = (this.#proposals.get(follower) ?? []).filter(({ move }) => this.#followed.has(move));
    const fates = new Map<string, Fate>();
    const disputes: Dispute[] = [];
    for (const [id, same] of groupBy(proposals, (proposal) => proposal.id)) {
      const fate = merge(same, follower.moves.get(id));
      if (fate instanceof Dispute) disputes.push(fate);
      else if (follower.view.placementOf(id)) fates.set(id, fate);
    }
    return disputes.length > 0 ? { edits: new Map(), doomed: new Set(), disputes } : plan(follower.view, fates);
  }

  /** Has every view follow, or else leaves all as it was and returns what stands in the way. */
  #follow(): Dispute[] {
    const product = this.#product;
    const plans = this.#followers.map((follower) => ({ view: follower.view, ...this.#plan(follower) }));
    const refused = plans.flatMap(({ disputes }) => disputes);
    if (refused.length > 0) return this.#provesInvalid() ? this.#follow() : refused;

    const undo = product.checkpoint(this.#unchecked);
    const situation = { product, ledger: this.#ledger, moves: this.#moves, followed: this.#followed };
    const repairs = plans.flatMap(({ view, edits, doomed }) => {
      const wake = product.write(view, edits).flatMap(({ before, after }) => {
        const [old, next] = [before?.instances ?? [], after?.instances ?? []];
        return [...old.filter((each) => !next.includes(each)), ...next.filter((each) => !old.includes(each))].map(
          ({ placement }): Placement => placement,
        );
      });
      view.layAll(doomed);
      const lead = this.#lead(view);
      return lead ? [new Repair(situation, view, lead, doomed, wake)] : [];
    });
    if (this.#provesInvalid()) {
      undo();
      return this.#follow();
    }
    for (const { view } of plans) product.order(view);
    for (const repair of repairs) {
      const disputes = repair.run();
      if (disputes.length === 0) continue;
      undo();
      return disputes;
    }
    return [];
  }

  #provesInvalid(): boolean {
    const view = this.#unchecked;
    this.#unchecked = undefined;
    if (view) this.#product.settle(view);
    if (!view || view.validity.valid) return false;
    this.#followed.clear();
    return true;
  }

  #lead(follower: View): Move | undefined {
    const foreign = [...this.#followed].filter(({ view }) => view !== follower);
    return foreign.find(({ overrules }) => overrules) ?? foreign[0];
  }

  /** Holds back the disputed moves, and those that were dragged along by them. */
  #hold(disputes: readonly Dispute[]): void {
    for (const dispute of disputes) {
      const fresh = dispute.moves.filter((move) => this.#followed.has(move));
      if (fresh.length > 0) this.#disputes.push(dispute);
      for (const { view, id } of fresh) {
        const dragged = reachable([featureOf(id)], (each) => view.model.dependentsOf(each));
        for (const move of this.#followed)
          if (move.view === view && dragged.has(featureOf(move.id))) this.#followed.delete(move);
      }
    }
  }

  #record(): void {
    const ledger = this.#ledger;
    for (const { view, id } of this.#followed) ledger.pending.set(keyOf({ view: view.name, id }), undefined);
    for (const { id } of ledger.conflicts.all()) ledger.conflicts.set(id, undefined);
    for (const { conflict } of this.#disputes) ledger.conflicts.set(conflict.id, conflict);
  }
}

/** `overruling` has the ledger keys of the moves that people have chosen in conflicts. */
export function reconcile(product: ProductModel, ledger: Ledger, overruling: ReadonlySet<string> = new Set()): void {
  new Round(product, ledger, overruling).run();
}
