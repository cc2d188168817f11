// Equal features in a row, a grid or a circle become one pattern.
import type { Cell, CellularModel, Shape } from "@manyview/cellular";
import { datumOf, extentAt, MIN_INSTANCES, openFaces, type Placement, storedPattern } from "@manyview/features";
import { coincide, groupBy, item, lookUp, parallel, sameLength } from "@manyview/geometry";
import { featureOf, type JsonObject } from "@manyview/part";
import { cornerSection } from "./corner-cut.ts";
import { landmarksOf, spreadOf } from "./landmarks.ts";
import { type Hub, kindsOf, type Member, type Repetition, repetitionsAmong } from "./repetitions.ts";
import { datumsOf } from "./site.ts";
import type { View } from "./view.ts";

/** A feature that is about to be written: its first instance, and its pattern if it has one. */
export interface PatternedPlacement {
  readonly placement: Placement;
  readonly pattern?: JsonObject;
  /** The round face to state a circle `around`, once that face's feature has an id. */
  readonly hub?: Hub;
}

export interface GroupingInput {
  readonly view: View;
  readonly others: readonly View[];
  readonly isProduct: (cell: Cell) => boolean;
  /** Features are grouped only if this is the same for them. */
  readonly labelOf: (placement: Placement) => string;
}

/** The features are put into the cellular model under this name, which no view can have. */
const DRAFT = "(grouping)";

/** A blend is repeated with the edges that it lies on. */
const mayRepeat = (placement: Placement): boolean =>
  !placement.class.body && ["profile", undefined].includes(placement.class.shape.source) && !cornerSection(placement);

/** The sets of features that are likely to be one solid. The class of a profile depends on how it runs out into the air. */
function equalSets(placements: readonly Placement[]): Member[][] {
  const members = placements.filter(mayRepeat).map((placement) => {
    const marks = landmarksOf(placement);
    return { placement, marks, spread: spreadOf(marks) };
  });
  const kindOf = ({ placement: { class: cls }, marks }: Member): string =>
    `${cls.shape.source ? cls.shape.family : cls.name} ${cls.nature} ${marks.length}`;
  return [...groupBy(members, kindOf).values()]
    .flatMap((some) => kindsOf(some, (a, b) => sameLength(a.spread, b.spread)))
    .filter(({ length }) => length >= MIN_INSTANCES);
}

class Grouping {
  /** By each placement that is in one. */
  readonly repetitions = new Map<Placement, Repetition>();
  readonly #input: GroupingInput;
  readonly #cellular: CellularModel;
  readonly #placements: readonly Placement[];
  readonly #shapes = new Map<Placement, Shape>();

  constructor(placements: readonly Placement[], input: GroupingInput) {
    this.#input = input;
    this.#cellular = input.view.cellular;
    this.#placements = placements;
  }

  run(sets: readonly Member[][]): void {
    try {
      for (const [index, placement] of this.#placements.entries()) this.#insert(placement, placement, index);
      // A circle is stated about a feature that is in no pattern itself.
      const repeated = new Set(sets.flat().map(({ placement }) => placement));
      const hubs = this.#placements
        .filter((host) => !repeated.has(host))
        .flatMap((host) =>
          datumsOf("", host).flatMap(({ name, surface }) =>
            surface.kind === "cylinder" && host.class.shape.source !== "profile" ? [{ host, face: name, surface }] : [],
          ),
        );
      const alike = sets.flatMap((set) => [...groupBy(set, ({ placement }) => this.#ownersOf(placement))]);
      for (const [owners, members] of alike) if (owners !== undefined) this.#group(members, hubs);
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

  /**
   * The features of other views that make the same faces. What someone there can move one by one stays single here
   * too, so that each can follow under its own id. Undefined for the walls of a profile, which all move one by one.
   */
  #ownersOf(placement: Placement): string | undefined {
    const { others, labelOf } = this.#input;
    const elements = [...lookUp(this.#shapes, placement).patches()]
      .filter((patch) => patch.onBoundary(DRAFT))
      .flatMap(({ boundingElements }) => boundingElements);
    const owners = new Set<string>();
    for (const { name, shape } of new Set(elements)) {
      const [view, id] = [others.find((each) => each.name === shape.view), featureOf(shape.id)];
      const entry = view?.bodies.has(id) ? undefined : view?.model.get(id);
      const isDrawnWall = entry?.placement?.class.shape.source === "profile" && name !== "top" && name !== "bottom";
      if (isDrawnWall && entry.instances.length === 1) return undefined;
      if (entry) owners.add(`${shape.view}.${id}`);
    }
    return JSON.stringify([labelOf(placement), [...owners].sort()]);
  }

  /** Takes the largest patterns first, and then looks again among the features that are left. */
  #group(members: readonly Member[], allHubs: readonly Hub[]): void {
    if (members.length < MIN_INSTANCES) return;
    const { placement } = item(members, 0);
    // A pattern comes after the face that it is stated about. Among cuts, the order changes nothing.
    const hubs = allHubs.filter(
      ({ host }) =>
        this.#placements.indexOf(host) < this.#placements.indexOf(placement) ||
        [host, placement].every(({ class: cls }) => cls.nature === "subtractive"),
    );
    const isFree = (member: Member): boolean => !this.repetitions.has(member.placement);
    const found = repetitionsAmong(members, hubs, this.#cellular.partFrame);
    for (const repetition of found.sort((a, b) => b.members.length - a.members.length))
      if (repetition.members.every(isFree) && !this.#turnsOffBody(repetition) && this.#keepsShape(repetition))
        for (const member of repetition.members) this.repetitions.set(member.placement, repetition);
    if (!members.every(isFree)) this.#group(members.filter(isFree), allHubs);
  }

  /** Whether a circle's instances open through different sides of a block. They could not all stay attached to it. */
  #turnsOffBody({ axis, instances }: Repetition): boolean {
    const blocks = this.#placements.filter(({ class: cls }) => cls.body && cls.shape.family === "box");
    const sides = blocks
      .flatMap((block) => datumsOf("", block))
      .filter(({ surface }) => axis && surface.kind === "plane" && !parallel(surface.normal, axis));
    return instances
      .flatMap((each) => openFaces(each).flatMap((face) => datumOf(each, face) ?? []))
      .some((open) => sides.some(({ surface }) => coincide(open, surface)));
  }

  /** The instances may differ from the features in the air around the part, and nowhere else. */
  #keepsShape({ members, instances }: Repetition): boolean {
    const cellular = this.#cellular;
    const solids = new Set(members.map(({ placement }) => cellular.keyOf(extentAt(placement))));
    if (instances.every((each) => solids.has(cellular.keyOf(extentAt(each))))) return true;
    const putIn = (placements: readonly Placement[]): void => {
      for (const [index, { placement }] of members.entries())
        this.#insert(placement, item(placements, index), lookUp(this.#shapes, placement).precedence);
    };
    putIn(instances);
    if (cellular.cells().every((cell) => cell.isMaterial(DRAFT) === this.#input.isProduct(cell) || cell.inFacetGap))
      return true;
    putIn(members.map(({ placement }) => placement));
    return false;
  }
}

/** In the order of the placements. A pattern stands where the first of its features stood. */
export function groupIntoPatterns(placements: readonly Placement[], input: GroupingInput): PatternedPlacement[] {
  const [grouping, sets] = [new Grouping(placements, input), equalSets(placements)];
  if (sets.length > 0) grouping.run(sets);
  const { unit } = input.view.model.surroundings();
  const listed = new Set<Repetition>();
  return placements.flatMap((placement) => {
    const repetition = grouping.repetitions.get(placement);
    if (!repetition) return [{ placement }];
    if (listed.has(repetition)) return [];
    listed.add(repetition);
    return [
      { placement: item(repetition.instances, 0), pattern: storedPattern(repetition, unit), hub: repetition.hub },
    ];
  });
}
