// Following an edit. Each view is compared with the agreed state, in which all views last had one shape. The other
// views follow by their own parameters where they can, and by identification where they cannot. If two people want
// different things, their changes are held and become a conflict. All views follow the same changes in one round, so no
// change comes back to the view that made it.

import { type FeatureUpdate, samePlacement, type Target } from "@manyview/features";
import { getOrCreate, groupBy, reachable } from "@manyview/geometry";
import { equalJson, featureOf } from "@manyview/part";
import type { ProductModel } from "../product-model.ts";
import type { View } from "../view.ts";
import { type FollowerEdits, findEdits } from "./edits.ts";
import { faceProposals } from "./face-links.ts";
import { Dispute, hasMoved, type InstanceChange } from "./instance-change.ts";
import { keyOf, type Ledger } from "./ledger.ts";
import { duplicateProposal, Follower, type Proposal } from "./links.ts";
import { merge, type Outcome } from "./merge.ts";
import { grownPatterns } from "./pattern-growth.ts";
import { type AgreedState, Rebase } from "./rebase.ts";
import { Repair } from "./repair.ts";

class Round {
  readonly #product: ProductModel;
  readonly #ledger: Ledger;
  readonly #changes: InstanceChange[];
  readonly #followers: Follower[];
  readonly #proposals = new Map<Follower, Proposal[]>();
  readonly #disputes: Dispute[] = [];
  #followed = new Set<InstanceChange>();
  /** For each held change, the part of it that a followed change caused. That part is followed too. */
  #drags = new Map<InstanceChange, InstanceChange>();
  #agreedStates = new Map<InstanceChange, AgreedState>();
  /** A view that is being followed before it is known to be valid. */
  #unchecked: View | undefined;

  constructor(product: ProductModel, ledger: Ledger, overruling: ReadonlySet<string>) {
    this.#product = product;
    this.#ledger = ledger;
    this.#changes = ledger.pending.all().flatMap((pending) => {
      const view = product.views.get(pending.view);
      if (!view) return [];
      const stored = view.model.get(featureOf(pending.id))?.stored;
      const now = view.placementOf(pending.id);
      const dragged = !!now && !!pending.was && equalJson(stored, pending.feature);
      return [{ ...pending, view, now, dragged, overrules: overruling.has(keyOf(pending)) }];
    });
    this.#followers = [...product.views.values()].map((view) => new Follower(view, this.#changes, product.cellular));
  }

  /** Returns whether it followed anything. */
  run(): boolean {
    this.#link();
    // Each pass that meets a dispute holds at least one more change, so this ends.
    for (let disputes = this.#follow(); disputes.length > 0; disputes = this.#follow()) this.#hold(disputes);
    for (const { view } of this.#followers) view.reinsertAll();
    for (const { view } of this.#followers) this.#product.evaluate(view);
    this.#record();
    return this.#followed.size > 0;
  }

  get #held(): InstanceChange[] {
    return this.#changes.filter((change) => !this.#followed.has(change));
  }

  #link(): void {
    const { cellular } = this.#product;
    const sources = new Set(this.#changes.map(({ view }) => view));
    const moved = this.#changes.filter(hasMoved);
    const links = this.#followers.flatMap((follower) =>
      moved
        .filter(({ view }) => view !== follower.view)
        .map((change) => {
          const duplicates = follower.duplicatesOf(change);
          return { follower, change, duplicates, sameHoles: duplicates.length > 0 ? [] : follower.sameHolesOf(change) };
        }),
    );
    // These are about to move too. Removing them first avoids cutting their old and new places against each other.
    if (sources.size === 1)
      for (const { follower, duplicates, sameHoles } of links)
        for (const id of [...duplicates, ...sameHoles]) follower.view.remove(id);
    // If linking needs no cells, validity is checked after following, so that all the changes are cut at once.
    const [only] =
      sources.size === 1 && links.every(({ duplicates, sameHoles }) => duplicates.length + sameHoles.length > 0)
        ? sources
        : [];
    if (only?.validity.valid) this.#unchecked = only;
    else for (const view of sources) this.#product.evaluate(view);
    this.#followed = new Set(this.#changes.filter(({ view }) => view.validity.valid));

    for (const { follower, change, duplicates, sameHoles } of links) {
      if (!this.#followed.has(change)) continue;
      const direct = duplicates.flatMap((id) => duplicateProposal(change, id, follower) ?? []);
      getOrCreate(this.#proposals, follower, () => []).push(
        ...(direct.length > 0 ? direct : faceProposals(change, follower, sameHoles, cellular)),
      );
    }
  }

  #proposalsFor(follower: Follower): Map<string, Proposal[]> {
    const direct = (this.#proposals.get(follower) ?? []).filter(({ change }) => this.#followed.has(change));
    const drags = [...this.#drags.values()].filter(({ view }) => view !== follower.view);
    const dragged = drags.flatMap((change) =>
      follower.duplicatesOf(change).flatMap((id) => duplicateProposal(change, id, follower) ?? []),
    );
    return groupBy([...direct, ...dragged], ({ id }) => id);
  }

  #editsFor(follower: Follower): FollowerEdits {
    const outcomes = new Map<string, Outcome>();
    const disputes: Dispute[] = [];
    for (const [id, proposals] of this.#proposalsFor(follower)) {
      const outcome = merge(proposals, follower.changes.get(id));
      if (outcome instanceof Dispute) disputes.push(outcome);
      else if (follower.view.placementOf(id)) outcomes.set(id, outcome);
    }
    const added = new Set([...follower.changes.values()].filter(({ was }) => !was).map(({ id }) => id));
    return disputes.length > 0
      ? { edits: new Map(), toReidentify: new Set(), disputes }
      : findEdits(follower.view, outcomes, { added, grown: grownPatterns(follower, this.#followed) });
  }

  /** Makes every view follow. If that is impossible, it leaves all as it was and returns the disputes. */
  #follow(): Dispute[] {
    const product = this.#product;
    const allEdits = this.#followers.map((follower) => ({ view: follower.view, ...this.#editsFor(follower) }));
    const refused = allEdits.flatMap(({ disputes }) => disputes);
    if (refused.length > 0) return this.#provesInvalid() ? this.#follow() : refused;

    const undo = product.checkpoint(this.#unchecked);
    const written = allEdits.map(({ view, edits, toReidentify }) => {
      const updates = product.write(view, edits);
      view.reinsertAll(toReidentify);
      return { view, toReidentify, updates };
    });
    if (this.#provesInvalid()) {
      undo();
      return this.#follow();
    }
    this.#rebase();
    for (const { view } of allEdits) product.order(view);
    for (const { view, toReidentify, updates } of written) {
      const disputes = this.#repair(view, toReidentify, updates);
      if (disputes.length === 0) continue;
      undo();
      return disputes;
    }
    return [];
  }

  #repair(view: View, toReidentify: ReadonlySet<string>, updates: readonly FeatureUpdate[]): Dispute[] {
    const followed = new Set([...this.#followed, ...this.#drags.values()]);
    const foreign = [...followed].filter((change) => change.view !== view);
    const lead = foreign.find(({ overrules }) => overrules) ?? foreign[0];
    const changes = [...this.#changes, ...this.#drags.values()];
    const input = { product: this.#product, ledger: this.#ledger, changes, followed, agreedStates: this.#agreedStates };
    return lead ? new Repair(input, view, lead, toReidentify, updates).run() : [];
  }

  #provesInvalid(): boolean {
    const view = this.#unchecked;
    this.#unchecked = undefined;
    if (view) this.#product.evaluate(view);
    if (!view || view.validity.valid) return false;
    this.#followed.clear();
    return true;
  }

  /** Holds the disputed changes, and the changes of the features that depend on them. */
  #hold(disputes: readonly Dispute[]): void {
    for (const dispute of disputes) {
      const fresh = dispute.changes.flatMap((change) => this.#causes(change));
      if (fresh.length > 0) this.#disputes.push(dispute.by((change) => this.#causes(change)));
      for (const change of fresh) {
        const dependents = reachable([featureOf(change.id)], (each) => change.view.model.dependentsOf(each));
        const along = (other: InstanceChange): boolean =>
          featureOf(other.id) === featureOf(change.id) ||
          (dependents.has(featureOf(other.id)) && (other.dragged || hasMoved(change)));
        for (const other of this.#followed)
          if (other.view === change.view && along(other)) this.#followed.delete(other);
      }
    }
    this.#drags = new Map();
    for (const { view } of this.#followers) {
      if (![...this.#followed].some((change) => change.view === view)) continue;
      for (const [change, { was }] of new Rebase(view, this.#held).dragged(this.#followed))
        if (!samePlacement(was, change.was))
          this.#drags.set(change, { ...change, now: was, dragged: true, overrules: false });
    }
  }

  /** The followed changes that are the cause of a disputed one: the change itself, or those that moved it. */
  #causes(change: InstanceChange): InstanceChange[] {
    if (this.#followed.has(change)) return [change];
    if (![...this.#drags.values()].includes(change)) return [];
    const sameView = [...this.#followed].filter(({ view }) => view === change.view);
    const precedents = sameView.filter(({ id }) => change.view.model.dependsOn(featureOf(change.id), featureOf(id)));
    return precedents.length > 0 ? precedents : sameView;
  }

  #rebase(): void {
    this.#agreedStates = new Map();
    const held = this.#held;
    if (held.length === 0 || this.#followed.size === 0) return;
    for (const follower of this.#followers) {
      const targets = [...this.#proposalsFor(follower)].map(([id, proposals]) => {
        const own = follower.changes.get(id);
        const outcome = merge(proposals, own && this.#drags.get(own));
        return [id, outcome instanceof Dispute ? undefined : outcome.target] as const;
      });
      const drags = [...this.#drags]
        .filter(([{ view }]) => view === follower.view)
        .flatMap(([{ id }, { now }]) => (now ? [[id, { placement: now, fixedFaces: "all" }] as const] : []));
      for (const [change, agreedState] of new Rebase(follower.view, held).following(
        new Map<string, Target | undefined>([...drags, ...targets]),
      ))
        this.#agreedStates.set(change, agreedState);
    }
  }

  #record(): void {
    const ledger = this.#ledger;
    for (const change of this.#changes) {
      const { view, id, author } = change;
      const [record, agreedState] = [{ view: view.name, id, author }, this.#agreedStates.get(change)];
      if (this.#followed.has(change)) ledger.pending.set(keyOf(record), undefined);
      else if (agreedState && !samePlacement(agreedState.was, change.was))
        ledger.pending.set(keyOf(record), { ...record, ...agreedState });
    }
    for (const { id } of ledger.conflicts.all()) ledger.conflicts.set(id, undefined);
    for (const { conflict } of this.#disputes) ledger.conflicts.set(conflict.id, conflict);
  }
}

/** `overruling` has the ledger keys of the changes that people have kept in conflicts. */
export function reconcile(product: ProductModel, ledger: Ledger, overruling: ReadonlySet<string> = new Set()): void {
  // Following may have made a view valid again, or have removed the reason why a change was held.
  let followed = new Round(product, ledger, overruling).run();
  while (followed && ledger.pending.all().length > 0) followed = new Round(product, ledger, new Set()).run();
}
