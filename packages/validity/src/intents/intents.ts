// A view's intents: those that it suggests, and whether those that people have confirmed still hold. One is verified
// by discovering it again among just its own features.
import type { Entry } from "@manyview/features";
import {
  featureOf,
  INTENT_KINDS,
  type IntentDecision,
  type IntentKind,
  type IntentReport,
  shortHash,
} from "@manyview/part";
import type { Detection } from "../detection.ts";
import { patched } from "../fixes/edits.ts";
import type { Neighbours } from "../relations/neighbours.ts";
import { isParametric, type PlacedInstance, placedIn, type ViewState } from "../view-state.ts";
import { isOrAre, namesOf } from "../wording.ts";
import { COMPOUND, fromBothSides, isCompound } from "./compound.ts";
import { GEOMETRIC } from "./geometric.ts";
import type { Group } from "./group.ts";

/** A decision on an intent, and the body in which it is stored. */
export interface StoredDecision extends IntentDecision {
  readonly id: string;
  readonly storedIn: Entry;
}

export function decisionsIn({ model, bodies }: Pick<ViewState, "model" | "bodies">): StoredDecision[] {
  return [...bodies].flatMap((body) => {
    const storedIn = model.get(body);
    return storedIn
      ? Object.entries(storedIn.declaration?.feature.intents ?? {}).map(([id, decision]) => ({
          ...decision,
          id,
          storedIn,
        }))
      : [];
  });
}

/** It follows from the kind and the features, so every replica names an intent alike. */
const idOf = ({ kind, features }: Group): string => `${kind}-${shortHash(features.toSorted().join("\n"))}`;

function sentenceOf({ features, predicate, hosted }: Group): string {
  if (!hosted) return `${namesOf(features)} ${predicate}.`;
  const nested = features.slice(0, -1);
  return `${namesOf(nested)} ${isOrAre(nested)} ${predicate} ${namesOf(features.slice(-1))}.`;
}

export class Intents {
  readonly #state: ViewState;
  readonly #neighbours: Neighbours;

  constructor(state: ViewState, neighbours: Neighbours) {
    this.#state = state;
    this.#neighbours = neighbours;
  }

  /** The confirmed ones, and then all that are offered. */
  report(): IntentReport[] {
    const decisions = decisionsIn(this.#state);
    const confirmed = decisions.flatMap(({ id, kind, features, planes, bond }): IntentReport[] => {
      const group = bond === "dismissed" ? undefined : this.#found(kind, features, planes);
      const message = group ? sentenceOf(group) : `The ${kind} intent no longer holds for ${namesOf(features)}.`;
      return bond === "dismissed"
        ? []
        : [{ id, kind, features, message, ...(planes && { planes }), bond, holds: !!group }];
    });
    // A dismissal also holds for the group as it grows or shrinks. A confirmation leaves a larger group to be offered.
    const answered = ({ kind, features }: Group): boolean =>
      decisions.some((decision) => {
        const known = new Set(decision.kind === kind ? decision.features : []);
        const common = features.filter((id) => known.has(id)).length;
        return (
          common === features.length ||
          (decision.bond === "dismissed" && common > 1 && 2 * common > Math.min(known.size, features.length))
        );
      });
    const members = [...this.#state.shapes].flatMap(({ id }) => placedIn(this.#state, id));
    const order = (each: PlacedInstance): number => this.#state.model.orderOf(featureOf(each.id));
    const offered = this.#discover(
      INTENT_KINDS,
      members.sort((a, b) => order(a) - order(b) || a.id.localeCompare(b.id, "en", { numeric: true })),
    )
      .filter((group) => !answered(group))
      .map(
        (group): IntentReport => ({
          id: idOf(group),
          kind: group.kind,
          features: [...group.features],
          message: sentenceOf(group),
          ...(group.planes && { planes: group.planes }),
        }),
      );
    return [...confirmed, ...new Map(offered.toReversed().map((each) => [each.id, each])).values()].sort(
      (a, b) =>
        Number(!a.bond) - Number(!b.bond) ||
        INTENT_KINDS.indexOf(a.kind) - INTENT_KINDS.indexOf(b.kind) ||
        a.message.localeCompare(b.message, "en"),
    );
  }

  /** What is wrong with a confirmed intent, if anything is. */
  verify({ id, kind, features, planes, bond, storedIn }: StoredDecision): Detection | undefined {
    if (bond === "dismissed" || this.#found(kind, features, planes)) return undefined;
    const gone = features.filter((each) => !this.#state.placementOf(each));
    const there = features.filter((each) => !gone.includes(each));
    const why = gone.length > 0 ? `${namesOf(gone)} ${isOrAre(gone)} missing` : "it no longer holds";
    const drop = {
      ...patched(storedIn, "Remove this intent", { intents: { [id]: null } }),
      keepsShape: true,
      certain: true,
      waives: true,
    };
    return {
      kind: "intent",
      key: `intents.${id}`,
      features: there.length > 0 ? there : [storedIn.id],
      message: `The ${kind} intent was confirmed for ${namesOf(features)}, but ${why}.`,
      fixCandidates: () => [[drop]],
    };
  }

  /** The group of a kind that has all of some features. */
  #found(kind: IntentKind, features: readonly string[], planes = 1): Group | undefined {
    const members = features.flatMap((id) => placedIn(this.#state, id));
    return members.length < features.length
      ? undefined
      : this.#discover([kind], members).find(
          (group) => group.features.length === features.length && (group.planes ?? 1) >= planes,
        );
  }

  #discover(kinds: readonly IntentKind[], all: readonly PlacedInstance[]): Group[] {
    const state = this.#state;
    const members = all.filter((each) => isParametric(each) && !each.placement.class.body);
    const byId = new Map(members.map((each) => [each.id, each]));
    const [body] = [...state.bodies]
      .sort()
      .flatMap((id) => placedIn(state, id))
      .filter(isParametric);
    const interactions = kinds.some(isCompound)
      ? this.#neighbours.among(members).flatMap((each) => fromBothSides(each, (id) => byId.get(id)))
      : [];
    return kinds.flatMap((kind) =>
      isCompound(kind)
        ? COMPOUND[kind](interactions)
        : GEOMETRIC[kind](members, state.cellular.partFrame, body?.placement),
    );
  }
}
