// Merges all the changes to one instance, value by value: a width from one view and a depth from another both hold.

import {
  faceAt,
  formatMeasure,
  type Placement,
  planeAt,
  sameNumber,
  sideOf,
  type Target,
  UNIT_OF,
  withoutClass,
  withSideOn,
} from "@manyview/features";
import {
  AXES,
  coincide,
  dot,
  type Frame,
  groupBy,
  item,
  perAxis,
  roundTo,
  SIDES,
  sameOrientation,
  sum,
  toLocal,
  toWorld,
} from "@manyview/geometry";
import { featureOf } from "@manyview/part";
import { Dispute, disputeSide, type InstanceChange, named, summaryOf } from "./instance-change.ts";
import type { Proposal } from "./links.ts";

/** What becomes of an instance, and which changes cause that. Without a target it is removed. */
export interface Outcome {
  readonly target?: Target;
  readonly reidentify?: boolean;
  readonly changes: readonly InstanceChange[];
}

interface Claim {
  readonly change: InstanceChange;
  readonly wanted: Placement;
}

/** The claim that decides one value: the overruling one, or any of them if they agree. */
function chooseValue(
  claims: readonly Claim[],
  read: (placement: Placement) => number | undefined,
  agreed: Placement,
  what: string,
  angle = false,
): Claim | Dispute | undefined {
  const changing = claims.filter(({ wanted }) => !sameNumber(read(wanted), read(agreed)));
  const first = changing.find(({ change }) => change.overrules) ?? changing[0];
  const rival = first && changing.find(({ wanted }) => !sameNumber(read(wanted), read(first.wanted)));
  if (!first || !rival || first.change.overrules) return first;
  const measure = angle ? "angle" : "length";
  // An optional size, such as the angle of a drill point, may be one that a side has taken away.
  const contenders = [first, rival]
    .map(({ change, wanted }) => ({ change, value: read(wanted) }))
    .sort((a, b) => a.change.view.name.localeCompare(b.change.view.name, "en"));
  const words = contenders.map(
    ({ change, value }) => `${value === undefined ? "none" : formatMeasure(value, measure)} for ${named(change)}`,
  );
  const sides = contenders.map(({ change, value }) =>
    value === undefined ? disputeSide([change], "none") : disputeSide([change], roundTo(value), UNIT_OF[measure]),
  );
  return new Dispute(`Two edits give different values for the same ${what}: ${words.join(", and ")}.`, sides);
}

/** Applies to `all` the changes of faces and sizes that lead from `agreed` to `more`. */
function addUp(all: Placement, more: Placement, agreed: Placement): Placement {
  if (!sameOrientation(all.frame, more.frame)) return all;
  const moved = SIDES.filter(
    (side) => sideOf(agreed.class, faceAt(side)) && !coincide(planeAt(more, side), planeAt(agreed, side)),
  );
  const shifted = moved.reduce((placement, side) => withSideOn(placement, side, planeAt(more, side)), all);
  const resized = Object.entries(withoutClass(more).params).filter(
    ([name, value]) => !sameNumber(value, agreed.params[name]),
  );
  return { ...shifted, params: { ...shifted.params, ...Object.fromEntries(resized) } };
}

const angleBetween = (a: Frame, b: Frame): number =>
  (Math.acos(Math.max(-1, (sum(AXES, (axis) => dot(a.axes[axis], b.axes[axis])) - 1) / 2)) * 180) / Math.PI;

/** The changes of one view add up: each may have moved other faces of the same instance. */
function combined(proposals: readonly Proposal[], agreed: Placement): Claim[] {
  return [...groupBy(proposals, ({ change }) => change.view).values()].map((same) => {
    const { change } = same.find((each) => each.change.overrules) ?? item(same, 0);
    return {
      change,
      wanted: same.map(({ wanted = agreed }) => wanted).reduce((all, more) => addUp(all, more, agreed)),
    };
  });
}

function mergeValues(claims: readonly Claim[], agreed: Placement, start: Placement): Placement | Dispute {
  const params = { ...start.params };
  for (const { name, measure } of agreed.class.shape.parameters) {
    const claim = chooseValue(claims, (placement) => placement.params[name], agreed, name, measure === "angle");
    if (claim instanceof Dispute) return claim;
    const value = claim ? claim.wanted.params[name] : params[name];
    if (value === undefined) delete params[name];
    else params[name] = value;
  }
  const offsetOf = (placement: Placement, axis: 0 | 1 | 2): number =>
    toLocal(agreed.frame, placement.frame.origin)[axis];
  const causes = AXES.map((axis) => chooseValue(claims, (placement) => offsetOf(placement, axis), agreed, "movement"));
  const turnOf = ({ frame }: Placement): number =>
    sameOrientation(frame, agreed.frame) ? 0 : angleBetween(frame, agreed.frame);
  const turner = chooseValue(claims, turnOf, agreed, "rotation", true);
  for (const each of causes) if (each instanceof Dispute) return each;
  if (turner instanceof Dispute) return turner;
  const offset = perAxis((axis) => {
    const cause = causes[axis];
    return cause && !(cause instanceof Dispute) ? offsetOf(cause.wanted, axis) : 0;
  });
  return {
    ...start,
    params,
    frame: { origin: toWorld(agreed.frame, offset), axes: (turner?.wanted ?? agreed).frame.axes },
  };
}

/** `own` is the follower's own change to the instance, if it has one. */
export function merge(proposals: readonly Proposal[], own: InstanceChange | undefined): Outcome | Dispute {
  const { agreed } = item(proposals, 0);
  const changes = proposals.map(({ change }) => change);
  const reshaping = proposals.find(({ reidentify }) => reidentify)?.change;
  if (reshaping && own && !own.dragged && !reshaping.overrules)
    return new Dispute(
      `${named(reshaping)} and ${named(own)} were both changed, and the two changes cannot be combined.`,
      [disputeSide([reshaping], summaryOf(reshaping)), disputeSide([own], summaryOf(own))],
    );
  if (reshaping) return { changes, reidentify: true };

  const removals = [
    ...proposals.filter(({ wanted }) => !wanted).map(({ change }) => change),
    ...(own && !own.now ? [own] : []),
  ];
  const edits = [
    ...proposals.filter(({ wanted, fixedFaces }) => wanted && fixedFaces === "all").map(({ change }) => change),
    ...(own?.now ? [own] : []),
  ];
  const [removal] = removals;
  if (removal) {
    const edit = edits.find(({ view, dragged }) => view !== removal.view && !dragged);
    if (!edit || removals.some(({ overrules }) => overrules)) return { changes };
    const unplaced = removal.view.model.get(featureOf(removal.id))?.instances.length === 0;
    const message = `${named(removal)} ${unplaced ? "cannot be placed" : "was removed"}. At the same time, ${named(edit)} was edited.`;
    return new Dispute(message, [
      disputeSide([removal], unplaced ? "not placed" : "removed"),
      disputeSide([edit], summaryOf(edit)),
    ]);
  }
  const claims = [...combined(proposals, agreed), ...(own?.now ? [{ change: own, wanted: own.now }] : [])];
  const placement = mergeValues(claims, agreed, own?.now ?? agreed);
  if (placement instanceof Dispute) return placement;
  const fixedFaces = proposals.some((each) => each.fixedFaces === "all")
    ? "all"
    : new Set(proposals.flatMap((each) => [...each.fixedFaces]));
  return { changes, target: { placement, fixedFaces, overrule: changes.some(({ overrules }) => overrules) } };
}
