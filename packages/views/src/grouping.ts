// Equal features in a row, a grid or a circle become one pattern.
import type { Cell, CellularModel, Patch, Shape } from "@manyview/cellular";
import { datumOf, extentAt, MIN_INSTANCES, openFaces, type Placement, storedPattern } from "@manyview/features";
import {
  type Cylinder,
  coaxial,
  coincide,
  distinct,
  getOrCreate,
  groupBy,
  item,
  kindsOf,
  lookUp,
  parallel,
  sameLength,
} from "@manyview/geometry";
import { featureOf, type JsonObject, mergePatch } from "@manyview/part";
import { cornerSection } from "./corner-cut.ts";
import { landmarksOf, spreadOf } from "./landmarks.ts";
import { type Member, type Repetition, repetitionsAmong } from "./repetitions.ts";
import { imprintOf, ringsAbout } from "./rings.ts";
import { datumsOf } from "./site.ts";
import type { View } from "./view.ts";

/** A round face that a circle is stated `around`. */
interface Hub {
  readonly host: Placement;
  readonly face: string;
  readonly surface: Cylinder;
}

/** A feature that is about to be written: its first instance, and its pattern if it has one. */
export interface PatternedPlacement {
  readonly placement: Placement;
  /** The placements that it stands for. */

  readonly members: readonly Placement[];
  /** `idOf` gives the id of the feature that a circle lies around. */
  readonly pattern?: (idOf: (host: Placement) => string) => JsonObject;
}

export interface GroupingInput {
  readonly view: View;
  readonly others: readonly View[];
  readonly isProduct: (cell: Cell) => boolean;
  /** Features are grouped only if this is the same for them. One without a label stays single. */
  readonly labelOf: (placement: Placement) => string | undefined;
}

/** The features are put into the cellular model under this name, which no view can have. */
const DRAFT = "(grouping)";

/** A blend is repeated with the edges that it lies on. */
const mayRepeat = (placement: Placement): boolean =>
  !placement.class.body && ["profile", undefined].includes(placement.class.shape.source) && !cornerSection(placement);

/** The sets of features that are likely to be one solid. The class of a profile depends on how it runs out into the air. */
function equalSets(placements: readonly Placement[]): Member[][] {
  const members = placements.map((placement) => {
    const marks = landmarksOf(placement);
    return { placement, marks, spread: spreadOf(marks) };
  });
  const kindOf = ({ placement: { class: cls }, marks }: Member): string =>
    `${cls.shape.source ? cls.shape.family : cls.name} ${marks.length}`;
  return [...groupBy(members, kindOf).values()]
    .flatMap((some) => kindsOf(some, (a, b) => sameLength(a.spread, b.spread)))
    .filter(({ length }) => length >= MIN_INSTANCES);
}

/** The round faces of the features that have no equal, and so will be in no pattern themselves. */
function hubsAmong(placements: readonly Placement[]): Hub[] {
  const rounds = placements.flatMap((host) =>
    datumsOf("", host.class.shape.source ? undefined : host).flatMap(({ name, surface }) =>
      surface.kind === "cylinder" ? [{ host, face: name, surface }] : [],
    ),
  );
  const repeated = new Set(
    equalSets([...new Set(rounds.map(({ host }) => host))]).flatMap((set) => set.map(({ placement }) => placement)),
  );
  return rounds.filter(({ host }) => !repeated.has(host));
}

type Taken = Repetition & { readonly hub: Hub | undefined };

class Grouping {
  /** By each placement that is in one. */
  readonly taken = new Map<Placement, Taken>();
  readonly #input: GroupingInput;
  readonly #cellular: CellularModel;
  readonly #placements: readonly Placement[];
  readonly #hubs: readonly Hub[];
  readonly #shapes = new Map<Placement, Shape>();
  readonly #visible = new Map<Placement, Patch[]>();

  constructor(placements: readonly Placement[], input: GroupingInput) {
    this.#input = input;
    this.#cellular = input.view.cellular;
    this.#placements = placements;
    this.#hubs = hubsAmong(placements);
  }

  run(candidates: readonly Placement[]): void {
    try {
      for (const [index, placement] of this.#placements.entries()) this.#insert(placement, placement, index);
      const sets = [...groupBy(candidates, (placement) => this.#ownersOf(placement)).values()].filter(
        ({ length }) => length >= MIN_INSTANCES,
      );
      // Patches do not outlive a change to the cellular model, so all are read before any pattern is tried.
      const axes = distinct(this.#hubs, (a, b) => coaxial(a.surface, b.surface));
      const rings = sets.map((set) => {
        const imprints = axes.length > 0 ? set.map((each) => imprintOf(each, this.#visibleOf(each))) : [];
        return axes.flatMap(({ surface }) => ringsAbout(surface, imprints));
      });
      for (const [index, set] of sets.entries()) this.#group(set, item(rings, index));
    } finally {
      for (const shape of this.#shapes.values()) this.#cellular.remove(shape);
    }
  }

  #insert(key: Placement, placement: Placement, precedence: number): void {
    const old = this.#shapes.get(key);
    if (old) this.#cellular.remove(old);
    const spec = { id: String(precedence), nature: placement.class.nature, extent: extentAt(placement) };
    this.#shapes.set(key, this.#cellular.add(DRAFT, spec, precedence));
  }

  #visibleOf(placement: Placement): Patch[] {
    return getOrCreate(this.#visible, placement, () =>
      [...lookUp(this.#shapes, placement).patches()].filter((patch) => patch.onBoundary(DRAFT)),
    );
  }

  /**
   * The features of other views that make the same faces. What someone there can move one by one stays single here
   * too, so that each can follow under its own id. The cuts around an addition say nothing of how it was meant.
   */
  #ownersOf(placement: Placement): string {
    const { others, labelOf } = this.#input;
    const { nature } = placement.class;
    const shapes = this.#visibleOf(placement).flatMap((patch) => patch.boundingElements.map(({ shape }) => shape));
    const owners = [...new Set(shapes)]
      .filter((shape) => nature === "subtractive" || shape.nature === nature)
      .filter(({ view, id }) => others.some(({ name, bodies }) => name === view && !bodies.has(featureOf(id))))
      .map(({ view, id }) => `${view}.${featureOf(id)}`);
    return JSON.stringify([nature, labelOf(placement), [...new Set(owners)].sort()]);
  }

  /** Takes the largest patterns first, and then looks again among the features that are left. */
  #group(placements: readonly Placement[], rings: readonly Repetition[]): void {
    const isFree = (placement: Placement): boolean => !this.taken.has(placement);
    const found = [
      ...equalSets(placements).flatMap((set) => repetitionsAmong(set, this.#cellular.partFrame)),
      ...rings,
    ];
    for (const repetition of found.sort((a, b) => b.members.length - a.members.length)) {
      if (!repetition.members.every(isFree) || !this.#isUsable(repetition) || !this.#keepsShape(repetition)) continue;
      const taken = { ...repetition, hub: this.#hubOf(repetition) };
      for (const member of repetition.members) this.taken.set(member, taken);
    }
    if (!placements.every(isFree)) this.#group(placements.filter(isFree), []);
  }

  /** A pattern comes after the face that it is stated around. Among cuts, the order changes nothing. */
  #hubOf({ members, axis, pattern }: Repetition): Hub | undefined {
    if (!axis || !("centre" in pattern)) return undefined;
    const precedenceOf = (placement: Placement): number => lookUp(this.#shapes, placement).precedence;
    const precedes = (host: Placement, member: Placement): boolean =>
      precedenceOf(host) < precedenceOf(member) ||
      [host, member].every(({ class: cls }) => cls.nature === "subtractive");
    return this.#hubs.find(
      ({ host, surface }) =>
        coaxial(surface, { ...surface, point: pattern.centre, axis }) &&
        !this.taken.has(host) &&
        members.every((member) => member !== host && precedes(host, member)),
    );
  }

  #isUsable(repetition: Repetition): boolean {
    const { axis, instances, members } = repetition;
    if ([...this.taken.values()].some(({ hub }) => hub && members.includes(hub.host))) return false;
    if (!axis) return true;
    // Without a face to name, a circle can only turn about its feature's own z.
    if (!parallel(item(instances, 0).frame.axes[2], axis) && !this.#hubOf(repetition)) return false;
    // Instances that open through different sides of a block could not all stay attached to it.
    const sides = this.#placements
      .filter(({ class: cls }) => cls.body && cls.shape.family === "box")
      .flatMap((block) => datumsOf("", block))
      .filter(({ surface }) => surface.kind === "plane" && !parallel(surface.normal, axis));
    return !instances
      .flatMap((each) => openFaces(each).flatMap((face) => datumOf(each, face) ?? []))
      .some((open) => sides.some(({ surface }) => coincide(open, surface)));
  }

  /** The instances may differ from the features in the air around the part, and nowhere else. */
  #keepsShape({ members, instances }: Repetition): boolean {
    const cellular = this.#cellular;
    const solids = new Set(members.map((placement) => cellular.keyOf(extentAt(placement))));
    if (instances.every((each) => solids.has(cellular.keyOf(extentAt(each))))) return true;
    const putIn = (placements: readonly Placement[]): void => {
      for (const [index, member] of members.entries())
        this.#insert(member, item(placements, index), lookUp(this.#shapes, member).precedence);
    };
    putIn(instances);
    if (cellular.cells().every((cell) => cell.isMaterial(DRAFT) === this.#input.isProduct(cell) || cell.inFacetGap))
      return true;
    putIn(members);
    return false;
  }
}

/** `placements` are all those of a view, in order of precedence. A pattern stands where the first of its features stood. */
export function groupIntoPatterns(placements: readonly Placement[], input: GroupingInput): PatternedPlacement[] {
  const candidates = placements.filter((placement) => mayRepeat(placement) && input.labelOf(placement) !== undefined);
  const grouping = candidates.length >= MIN_INSTANCES ? new Grouping(placements, input) : undefined;
  grouping?.run(candidates);
  const { unit } = input.view.model.surroundings();
  const listed = new Set<Repetition>();
  return placements.flatMap((placement): PatternedPlacement[] => {
    const repetition = grouping?.taken.get(placement);
    if (!repetition) return [{ placement, members: [placement] }];
    if (listed.has(repetition)) return [];
    listed.add(repetition);
    const { members, instances, hub } = repetition;
    const pattern = (idOf: (host: Placement) => string): JsonObject =>
      mergePatch(storedPattern(repetition, unit), hub ? { centre: null, around: `${idOf(hub.host)}.${hub.face}` } : {});
    return [{ placement: item(instances, 0), members, pattern }];
  });
}
