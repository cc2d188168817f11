// Offers a thread to holes that have its tap drill or its minor diameter. Other systems' files hold no more of a thread.
import { type Entry, formatMeasure, likelyThread, type Placement, paramOf, type ThreadMatch } from "@manyview/features";
import { groupBy, item, roundTo } from "@manyview/geometry";
import { featureOf } from "@manyview/part";
import type { Detection, FixCandidate } from "./detection.ts";
import { allowing, patched } from "./fixes/edits.ts";
import { declarationOf, withSameWall } from "./stated-threads.ts";
import { isAbsorbed } from "./subject.ts";
import type { PlacedInstance, ViewState } from "./view-state.ts";
import { namesOf, titleOf } from "./wording.ts";

const KIND = "likely-thread";

/** In hole diameters: the recess for a screw's head. A narrower one is the chamfer that leads into a thread. */
const HEAD = { min: 1.55, max: 2.4 };

/** In hole diameters. A shallower hole holds too few turns, so its being at a tap drill's size is chance. */
const MIN_DEPTH = 0.5;

interface Likely extends PlacedInstance, ThreadMatch {}

const hasStock = (view: ViewState): boolean => [...view.bodies].some((id) => view.placementOf(id)?.class.raw);

/**
 * A designer who states threads means the other holes to be plain. In the designer's own view only a thread that gives
 * its hole the diameter shows this, so that taking one offer does not withdraw the rest.
 */
function designerStatesThreads(state: ViewState): boolean {
  return [...state.views.values()].some(
    (view) =>
      !hasStock(view) &&
      [...view.model.entries()].some(({ declaration }) => {
        const feature = declaration?.feature;
        return feature?.thread && (view !== state || feature.params.diameter === undefined);
      }),
  );
}

const isThrough = ({ shape, placement }: PlacedInstance): boolean =>
  placement.class.open.includes("bottom") ||
  ![...shape.patches()].some((patch) => patch.elementOf(shape)?.name === "bottom" && patch.onBoundary(shape.view));

function takesScrewHead(placement: Placement): boolean {
  const hole = paramOf(placement, "diameter");
  return Object.entries(placement.params).some(
    ([name, size]) => name.includes("Diameter") && size > HEAD.min * hole && size < HEAD.max * hole,
  );
}

function isUndecided(state: ViewState, { shape }: PlacedInstance): boolean {
  return withSameWall(shape).every((each) => {
    const declaration = declarationOf(state, each);
    return (
      ![declaration?.feature, declaration?.class].some((source) => source?.allow?.includes(KIND)) &&
      !declaration?.feature.thread
    );
  });
}

function likelyAmong(state: ViewState, equalHoles: readonly PlacedInstance[]): Likely[] {
  const diameter = paramOf(item(equalHoles, 0).placement, "diameter");
  const [blind, through] = [likelyThread(diameter, false), likelyThread(diameter, true)];
  // A designer who has a whole number of millimetres most likely chose it. Only the shop has reason to ask.
  if (!blind || (Number.isInteger(roundTo(diameter, 3)) && !hasStock(state))) return [];
  return equalHoles.flatMap((hole) => {
    const isClearance = isThrough(hole) && (!through || (through.by === "tap drill" && takesScrewHead(hole.placement)));
    const isRecess = blind.by === "tap drill" && paramOf(hole.placement, "depth") < MIN_DEPTH * diameter;
    return isClearance || isRecess || isAbsorbed(hole.shape) || !isUndecided(state, hole)
      ? []
      : [{ ...hole, ...blind }];
  });
}

/** One fix for all the holes. It is a guess, so only a person applies it. */
const forAll = (label: string, candidates: readonly FixCandidate[]): FixCandidate[] => [
  {
    label,
    edits: new Map(candidates.flatMap(({ edits }) => [...edits])),
    keepsShape: true,
    certain: true,
    waives: true,
  },
];

function offerTo(state: ViewState, holes: readonly Likely[]): Detection {
  const first = item(holes, 0);
  const { designation } = first.sizes;
  const ids = [...new Set(holes.map(({ id }) => featureOf(id)))];
  const entries = (): Entry[] => ids.flatMap((id) => state.model.get(id) ?? []);
  const [subject, them] =
    holes.length > 1
      ? [`${holes.length} holes (${namesOf(ids)}) have`, `all ${holes.length}`]
      : [`${titleOf(first)} has`, "it"];
  return {
    kind: KIND,
    key: designation,
    features: holes.map(({ id }) => id),
    message: `${subject} a diameter of ${formatMeasure(paramOf(first.placement, "diameter"))}. That is the ${first.by} of the thread ${designation}.`,
    fixCandidates: () => [
      forAll(
        `Tap ${them} ${designation}`,
        entries().map((entry) => patched(entry, "", { thread: designation })),
      ),
      forAll(
        `Leave ${them} plain`,
        entries().map((entry) => allowing(entry, KIND)),
      ),
    ],
  };
}

/** One finding for all the holes of one diameter. */
export function likelyThreads(state: ViewState, instances: readonly PlacedInstance[]): Detection[] {
  const holes = instances.filter(({ placement }) => placement.class.shape.drilled);
  if (holes.length === 0 || designerStatesThreads(state)) return [];
  const byOrder = (a: PlacedInstance, b: PlacedInstance): number => a.id.localeCompare(b.id, "en", { numeric: true });
  return [...groupBy(holes, ({ placement }) => roundTo(paramOf(placement, "diameter"), 3)).values()]
    .map((equal) => likelyAmong(state, equal).sort(byOrder))
    .filter((likely) => likely.length > 0)
    .map((likely) => offerTo(state, likely));
}

/** While a thread is on offer, it says all that there is to say about the odd diameter of its holes. */
export function withoutOddDrills<Finding extends Detection>(findings: readonly Finding[]): Finding[] {
  const offered = new Set(findings.flatMap(({ kind, features }) => (kind === KIND ? features : [])));
  return findings.filter(
    ({ kind, severity, features: [hole = ""] }) =>
      kind !== "nonstandard-drill" || severity === "error" || !offered.has(hole),
  );
}
