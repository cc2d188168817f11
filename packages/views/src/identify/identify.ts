// Builds a feature interpretation, after de Kraker, Dohmen and Bronsvoort's "Multiple-way feature conversion: opening a
// view". The search reads only the cellular model. Another view's features are read only for the cuts that it cannot
// name (drawn-cuts.ts). The paper takes the largest feature first, again and again. Here the cuts are chosen together,
// as a set cover (cover.ts), so that crossing cuts come out whole.

import type { CellularModel } from "@manyview/cellular";
import { type Placement, samePlacement } from "@manyview/features";
import { sum } from "@manyview/geometry";
import type { Watcher } from "@manyview/part";
import type { Enclosing, Strategy } from "../definitions.ts";
import { identifyAdditions, identifyBody } from "./additions.ts";
import { CutSearch } from "./cuts.ts";

import type { Identified } from "./named-blend.ts";
import type { Proposal } from "./proposals.ts";
import { identifyRemainder } from "./remainder.ts";
import { type Goal, Trial } from "./trial.ts";

/** An unexplained region counts as this many features. */
const REMAINDER_PENALTY = 100;

/** A convex blend is listed after the cuts whose faces it will name. */
const blendsLast = (found: readonly Identified[]): Identified[] => {
  const rank = ({ blend, class: cls }: Identified): number => Number(!!blend && cls.nature === "subtractive");
  return found.toSorted((a, b) => rank(a) - rank(b));
};

/** Checks some proposals for a whole view in the cells, and identifies what they leave. */
export function complete(
  model: CellularModel,
  view: string,
  strategy: Strategy,
  goal: Goal,
  proposals: readonly Proposal[],
): Identified[] {
  const trial = new Trial(model, view, goal);
  try {
    const isAddition = ({ placement }: Proposal): boolean => placement.class.nature === "additive" && !placement.blend;
    for (const { placement } of proposals.filter(isAddition)) trial.insert(placement);
    const search = new CutSearch(trial, strategy.subtractive);
    trial.progress("Checking the features", 0.05);
    search.adopt(proposals.filter((each) => !isAddition(each)));
    identifyAdditions(trial, strategy.additive, "all");
    search.run();
    trial.progress("Collecting what is left", 0.9);
    identifyRemainder(trial, strategy.remainder);
    return blendsLast(trial.found.map(({ placement }) => placement));
  } finally {
    trial.close();
  }
}

/** Undefined if this way of enclosing leaves the same material to be cut as one that was `tried`. */
function interpret(
  trial: Trial,
  strategy: Strategy,
  enclosing: Enclosing,
  withBody: boolean,
  tried: Placement[][],
): Placement[] | undefined {
  const found = (): Placement[] => trial.found.map(({ placement }) => placement);
  try {
    trial.progress("Fitting the body", 0);
    if (withBody) identifyBody(trial, strategy.body, enclosing);
    identifyAdditions(trial, strategy.additive, enclosing);
    const added = found();
    if (tried.some((other) => other.length === added.length && other.every((each, i) => samePlacement(each, added[i]))))
      return undefined;
    tried.push(added);
    trial.progress("Identifying cuts", 0.1);
    new CutSearch(trial, strategy.subtractive).run();
    trial.progress("Collecting what is left", 0.9);
    identifyRemainder(trial, strategy.remainder);

    return blendsLast(found());
  } finally {
    trial.close();
  }
}

/** The features, in order of precedence, that make a view meet a goal. */
export function identify(
  model: CellularModel,
  view: string,
  strategy: Strategy,
  goal: Goal,
  withBody: boolean,
): Placement[] {
  const cost = (found: Placement[]): number =>
    sum(found, ({ class: cls }) => (cls === strategy.remainder ? REMAINDER_PENALTY : 1));
  let best: Placement[] | undefined;
  const tried: Placement[][] = [];
  const ways = strategy.enclosing;
  for (const [index, enclosing] of ways.entries()) {
    const watch: Watcher = ({ stage, done }) => goal.watch?.({ stage, done: (index + done) / ways.length });
    const found = interpret(new Trial(model, view, { ...goal, watch }), strategy, enclosing, withBody, tried);
    if (found && (!best || cost(found) < cost(best))) best = found;
    // Where nothing is added, the ways of enclosing cannot differ.
    if (found?.every(({ class: cls }) => cls.nature === "subtractive")) break;
  }
  return best ?? [];
}
