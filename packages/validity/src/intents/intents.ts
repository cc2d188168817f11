// A view's intents: those that it suggests, and whether those that people have confirmed still hold. One is verified
// by discovering it again among just its own features.
import type { Entry } from "@manyview/features";
import {
  featureOf,
  INTENT_KINDS,
  type IntentKind,
  type IntentReport,
  type IntentRuling,
  shortHash,
} from "@manyview/part";
import type { Detection } from "../detection.ts";
import { patched } from "../fixes/edits.ts";
import type { Neighbours } from "../relations/neighbours.ts";
import { isDescribed, type Placed, placedIn, type Scene } from "../scene.ts";
import { capitalised, namesOf } from "../wording.ts";
import { COMPOUND, isCompound, meetingsOf } from "./compound.ts";
import { GEOMETRIC } from "./geometric.ts";
import type { Group } from "./group.ts";

/** A ruling, and the body that keeps it. */
export interface Ruled extends IntentRuling {
  readonly id: string;
  readonly keeper: Entry;
}

export function rulingsIn({ model, bodies }: Pick<Scene, "model" | "bodies">): Ruled[] {
  return [...bodies].flatMap((body) => {
    const keeper = model.get(body);
    return keeper
      ? Object.entries(keeper.declaration?.feature.intents ?? {}).map(([id, ruling]) => ({ ...ruling, id, keeper }))
      : [];
  });
}

/** It follows from the kind and the features, so every replica names an intent alike. */
const idOf = ({ kind, features }: Group): string => `${kind}-${shortHash(features.toSorted().join("\n"))}`;

function sentenceOf({ features, claim, hosted }: Group): string {
  if (!hosted) return `${namesOf(features)} ${claim}.`;
  const guests = features.slice(0, -1);
  return `${namesOf(guests)} ${guests.length > 1 ? "are" : "is"} ${claim} ${namesOf(features.slice(-1))}.`;
}

export class Intents {
  readonly #scene: Scene;
  readonly #neighbours: Neighbours;

  constructor(scene: Scene, neighbours: Neighbours) {
    this.#scene = scene;
    this.#neighbours = neighbours;
  }

  /** The confirmed ones, and then all that are offered. */
  report(): IntentReport[] {
    const rulings = rulingsIn(this.#scene);
    const confirmed = rulings.flatMap(({ id, kind, features, bond }): IntentReport[] => {
      const group = bond === "dismissed" ? undefined : this.#found(kind, features);
      const message = group ? sentenceOf(group) : `${namesOf(features)} are ${kind} no more.`;
      return bond === "dismissed" ? [] : [{ id, kind, features, message, bond, holds: !!group }];
    });
    // A dismissal also holds for the group as it grows or shrinks. A confirmation leaves a larger group to be offered.
    const answered = ({ kind, features }: Group): boolean =>
      rulings.some((ruling) => {
        const known = new Set(ruling.kind === kind ? ruling.features : []);
        const common = features.filter((id) => known.has(id)).length;
        return (
          common === features.length ||
          (ruling.bond === "dismissed" && common > 1 && 2 * common > Math.min(known.size, features.length))
        );
      });
    const members = [...this.#scene.shapes].flatMap(({ id }) => placedIn(this.#scene, id));
    const order = (each: Placed): number => this.#scene.model.orderOf(featureOf(each.id));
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
  verify({ id, kind, features, bond, keeper }: Ruled): Detection | undefined {
    if (bond === "dismissed" || this.#found(kind, features)) return undefined;
    const gone = features.filter((each) => !this.#scene.placementOf(each));
    const there = features.filter((each) => !gone.includes(each));
    const why = gone.length > 0 ? `${namesOf(gone)} ${gone.length > 1 ? "are" : "is"} gone` : "it no longer holds";
    const drop = {
      ...patched(keeper, "Give up this intent", { intents: { [id]: null } }),
      keepsShape: true,
      certain: true,
      excuses: true,
    };
    return {
      kind: "intent",
      key: `intents.${id}`,
      features: there.length > 0 ? there : [keeper.id],
      message: `${capitalised(kind)} was confirmed for ${namesOf(features)}, but ${why}.`,
      remedies: () => [[drop]],
    };
  }

  /** The group of a kind that has all of some features. */
  #found(kind: IntentKind, features: readonly string[]): Group | undefined {
    const members = features.flatMap((id) => placedIn(this.#scene, id));
    return members.length < features.length
      ? undefined
      : this.#discover([kind], members).find((group) => group.features.length === features.length);
  }

  #discover(kinds: readonly IntentKind[], all: readonly Placed[]): Group[] {
    const scene = this.#scene;
    const members = all.filter((each) => isDescribed(each) && !each.placement.class.body);
    const byId = new Map(members.map((each) => [each.id, each]));
    const [body] = [...scene.bodies]
      .sort()
      .flatMap((id) => placedIn(scene, id))
      .filter(isDescribed);
    const meetings = kinds.some(isCompound)
      ? this.#neighbours.among(members).flatMap((each) => meetingsOf(each, (id) => byId.get(id)))
      : [];
    return kinds.flatMap((kind) =>
      isCompound(kind) ? COMPOUND[kind](meetings) : GEOMETRIC[kind](members, scene.cellular.partFrame, body?.placement),
    );
  }
}
