// A feature that is identified anew in the place of a retired one is that feature still, with its id and belongings.
import type { CellularModel } from "@manyview/cellular";
import {
  blankOf,
  boundsAt,
  directionOf,
  extentAt,
  type Placement,
  placeBlank,
  restate,
  sideOf,
  turnsOf,
} from "@manyview/features";
import {
  type Bounds,
  maxBy,
  meet,
  perAxis,
  sameDirection,
  sameOrientation,
  type Vec3,
  volumeOf,
} from "@manyview/geometry";
import { mergePatch, type StoredFeature } from "@manyview/part";
import { belongings, freeStanding } from "../draft.ts";
import type { View } from "../view.ts";
import type { Retired } from "./ledger.ts";

/** The share of their joint bounds that two placements have in common. */
function likeness(a: Placement, b: Placement): number {
  const [p, q] = [boundsAt(a), boundsAt(b)];
  if (a.class.nature !== b.class.nature || !meet(p, q)) return 0;
  const common: Bounds = {
    min: perAxis((axis) => Math.max(p.min[axis], q.min[axis])),
    max: perAxis((axis) => Math.min(p.max[axis], q.max[axis])),
  };
  const overlap = volumeOf(common) / (volumeOf(p) + volumeOf(q) - volumeOf(common));
  return a.class.shape.name === b.class.shape.name ? overlap : overlap / 2;
}

/** Less alike than this, two features merely meet. */
const LEAST_LIKENESS = 0.05;

/** Pairs what was found with what is being retired, or was retired earlier and has come back just as it was. */
export function matchHeirs(
  found: readonly Placement[],
  retiring: readonly Retired[],
  remembered: readonly Retired[],
  cellular: CellularModel,
): Map<Placement, Retired> {
  const heirs = new Map<Placement, Retired>();
  const left = new Set([...retiring, ...remembered]);
  const take = (placement: Placement, record: Retired | undefined): void => {
    if (record && left.delete(record)) heirs.set(placement, record);
  };
  for (const placement of found)
    take(
      placement,
      [...left].find(({ was }) => likeness(was, placement) > 0.49 && sameSolid(was, placement, cellular)),
    );
  for (const placement of found.filter((each) => !heirs.has(each))) {
    const alike = retiring.filter((record) => left.has(record) && likeness(record.was, placement) > LEAST_LIKENESS);
    take(
      placement,
      maxBy(alike, ({ was }) => likeness(was, placement)),
    );
  }
  return heirs;
}

const sameSolid = (a: Placement, b: Placement, cellular: CellularModel): boolean =>
  cellular.keyOf(extentAt(a)) === cellular.keyOf(extentAt(b));

const entrances = ({ class: cls, frame }: Placement): Vec3[] =>
  cls.open.flatMap((face) => sideOf(cls, face) ?? []).map((side) => directionOf(frame, side));

/** The placement turned as its forebear was, if its class allows that. */
function turnedLike(placement: Placement, was: Placement): Placement | undefined {
  if (placement.shape !== undefined || was.class.shape.name !== placement.class.shape.name) return undefined;
  const blank = blankOf(placement);
  const round = blank.type === "cylinder";
  const allowed = turnsOf(blank).some((turn) =>
    round ? sameDirection(turn.axes[2], was.frame.axes[2]) : sameOrientation(turn, was.frame),
  );
  const turned = allowed ? placeBlank(blank, placement.class, was.frame) : undefined;
  return turned && entrances(turned).every((each) => entrances(placement).some((other) => sameDirection(each, other)))
    ? turned
    : undefined;
}

/** The retired feature, rewritten for its new placement. Throws a Refusal if a lock or a formula forbids that. */
export function inherit(
  view: View,
  { id, feature, was }: Retired,
  placement: Placement,
  overrule: boolean,
): StoredFeature {
  const turned = turnedLike(placement, was);
  const kept = belongings(feature, placement);
  const { model } = view;
  const known = placement.class.shape.parameters.map(({ name }) => name);
  const lapsed = was.class.shape.parameters.filter(({ name }) => !known.includes(name)).map(({ name }) => [name, null]);
  // A face that is closed now is a floor or a wall, which is attached to nothing.
  const shut = was.class.open.filter((face) => !placement.class.open.includes(face)).map((face) => [face, null]);
  const patch = {
    locked: null,
    pattern: null,
    ...kept,
    class: placement.class.name,
    params: Object.fromEntries(lapsed),
    attach: Object.fromEntries(shut),
  };
  const start = turned ? { ...mergePatch(feature, patch), id } : freeStanding(view, id, placement, kept);
  return (
    restate(start, { placement: turned ?? placement, firm: "all", overrule }, model, model.surroundings(), was) ?? start
  );
}
