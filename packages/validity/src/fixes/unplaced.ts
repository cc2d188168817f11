// Fixes for a feature that has no shape. Solving it again shows whether one works, so none needs a dry run.

import {
  baseFaceOf,
  type Declaration,
  declare,
  type Entry,
  type FeatureModel,
  facesAt,
  ifPlaceable,
  inverseSolve,
  materialDatumOf,
  openFaces,
  planeAt,
  sideAt,
  solve,
  Unplaceable,
} from "@manyview/features";
import { heightAbove, type Plane, parallel, roundTo, sameDirection, WORLD } from "@manyview/geometry";
import { type Json, type StoredFeature, withValues } from "@manyview/part";
import type { Alternatives, FixCandidate } from "../detection.ts";
import { listOf } from "../wording.ts";
import { removals, resized } from "./edits.ts";

/** How many faces are offered for one that is missing. */
const MAX_FACES_OFFERED = 2;

/** How many faces are tried, since each costs a solve. */
const MAX_FACES_TRIED = 20;

/** The keys that refer to something missing, or that the solver has named as the cause. */
export function brokenKeys(model: FeatureModel, { declaration, failure }: Entry): string[] {
  const surroundings = model.surroundings();
  const missing = (look: () => unknown): boolean => ifPlaceable(look) === undefined;
  const dangling = (declaration?.links ?? []).filter(
    ({ faces, references }) =>
      faces.some((face) => missing(() => surroundings.face(face))) ||
      references.some((each) => missing(() => surroundings.lookUp(each))),
  );
  const suspected = (declaration?.links ?? []).filter(({ features }) =>
    features.some((id) => failure?.details.causes?.includes(id)),
  );
  return [...(failure?.details.keys ?? (dangling.length > 0 ? dangling : suspected).map(({ key }) => key))];
}

/** Values for an attach or position key that refer to a face which is there, the likeliest first. */
function replacements(
  model: FeatureModel,
  { id, last }: Entry,
  { class: cls, feature }: Declaration,
  key: string,
): { value: Json; face: string }[] {
  const [group, name = ""] = key.split(".");
  const side = group === "attach" ? sideAt(name) : undefined;
  if (group !== "attach" && group !== "position") return [];
  const axis = (last?.frame ?? WORLD).axes[side?.axis ?? (name === "x" ? 0 : 1)];
  const from = last && side ? planeAt(last, side).point : undefined;
  const fits = ({ normal }: Plane): boolean =>
    !last && feature.at?.z ? true : (name === baseFaceOf(cls) ? sameDirection : parallel)(normal, axis);
  const faces = [...model.entries()].flatMap(({ id: host, instances: [first] }) =>
    (first && host !== id ? facesAt(first.placement) : []).flatMap((face) => {
      const datum =
        first && !openFaces(first.placement).includes(face) ? materialDatumOf(first.placement, face) : undefined;
      if (datum?.kind !== "plane" || !fits(datum)) return [];
      const rank = from
        ? Math.abs(heightAbove(datum, from))
        : Number(!first?.placement.class.body) +
          Number(
            face !== name && !(side === undefined && heightAbove(datum, axis) < heightAbove(datum, WORLD.origin)),
          ) /
            2;
      return [{ face: `${host}.${face}`, datum, rank }];
    }),
  );
  const stated = feature.position?.[name === "x" ? "x" : "y"];
  const position = (face: string, datum: Plane): Json => ({
    from: face,
    distance: last ? roundTo(-heightAbove(datum, last.frame.origin) / model.surroundings().unit) : stated?.distance,
  });
  return faces
    .sort((a, b) => a.rank - b.rank)
    .map(({ face, datum }) => ({ face, value: side ? face : position(face, datum) }));
}

export function candidatesForUnplaced(model: FeatureModel, entry: Entry): Alternatives[] {
  const { id, stored, declaration, failure, last } = entry;
  const remove = removals(model, id, { certain: true });
  if (!declaration || !failure) return remove;
  const surroundings = model.surroundings();
  const offer = (label: string, feature: StoredFeature | null | undefined): FixCandidate[] =>
    feature && !(solve(declare(feature, model.library, model.view), surroundings) instanceof Unplaceable)
      ? [{ label, edits: new Map([[id, feature]]), certain: true }]
      : [];
  const keys = brokenKeys(model, entry);

  const asBefore =
    last?.class.name === declaration.class.name
      ? inverseSolve(stored, { placement: last, fixedFaces: "all", overrule: true }, model, surroundings)
      : null;
  const [parameter] = keys.filter((key) => key.startsWith("params.")).map((key) => key.slice("params.".length));
  const { limit } = failure.details;
  const nearest =
    parameter === undefined || limit === undefined
      ? []
      : resized(model, entry, parameter, limit).flatMap(({ label, edits }) => offer(label, edits.get(id)));

  const choices =
    failure.kind === "over-constraint"
      ? []
      : keys.map((key) => ({ key, options: replacements(model, entry, declaration, key) }));
  const [lead, ...others] = choices;
  const reattached = (lead?.options.slice(0, MAX_FACES_TRIED) ?? []).flatMap(({ value, face }) => {
    const rest = others.map(({ key, options }) => [key, options[0]?.value ?? null] as const);
    const verb = lead?.key.startsWith("attach.")
      ? `Attach the ${lead.key.slice("attach.".length)} of "${id}" to`
      : `Position "${id}" from`;
    return offer(`${verb} ${face}`, withValues(stored, [[lead?.key ?? "", value], ...rest]));
  });

  const droppable = keys.filter((key) => /^(attach|position|constraints)\.|^(mirror|pattern\.skip)$/.test(key));
  const drops = (failure.kind === "over-constraint" ? droppable.map((key) => [key]) : [droppable])
    .filter((some) => some.length > 0)
    .map((some) =>
      offer(
        `Remove ${listOf(some)} from "${id}"`,
        withValues(
          stored,
          some.map((key) => [key, null]),
        ),
      ),
    );
  return [
    nearest,
    offer(`Keep the last valid size and place of "${id}"`, asBefore),
    ...reattached.slice(0, MAX_FACES_OFFERED).map((candidate) => [candidate]),
    ...drops,
    ...remove,
  ];
}
