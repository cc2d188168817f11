// What a check looks at: one instance of a feature, and what the cellular model knows about its shape.

import type { Cell, CellFace, Patch, Shape } from "@manyview/cellular";
import {
  type Declaration,
  type Entry,
  type FeatureModel,
  ownersOf,
  type Placement,
  type Semantics,
  Solver,
  semanticsOf,
} from "@manyview/features";
import { coincide, groupBy } from "@manyview/geometry";
import { edgeNamesOf, featureOf } from "@manyview/part";
import type { Detection, FixCandidate } from "./detection.ts";
import { instanceRef, movingClear } from "./fixes/reshape.ts";

export type Check = (subject: Subject) => Detection | Detection[] | undefined;

/** Whether taking a shape away would change no cell's nature. */
export function isAbsorbed(shape: Shape): boolean {
  for (const cell of shape.eachCell()) if (cell.dependsOn(shape)) return false;
  return true;
}

export class Subject {
  readonly shape: Shape;
  readonly entry: Entry;
  readonly declaration: Declaration;
  readonly placement: Placement;
  readonly semantics: Semantics;
  readonly model: FeatureModel;
  #patches: Map<string | undefined, Patch[]> | undefined;
  #absorbed: boolean | undefined;

  constructor(shape: Shape, entry: Entry, declaration: Declaration, placement: Placement, model: FeatureModel) {
    this.shape = shape;
    this.entry = entry;
    this.declaration = declaration;
    this.placement = placement;
    this.semantics = semanticsOf(declaration, placement);
    this.model = model;
  }

  get view(): string {
    return this.shape.view;
  }

  get solver(): Solver {
    return new Solver(this.declaration, this.model.surroundings());
  }

  get absorbed(): boolean {
    this.#absorbed ??= isAbsorbed(this.shape);
    return this.#absorbed;
  }

  /** The patches of one face, or of all, seen from inside the shape. */
  patches(face?: string): Patch[] {
    this.#patches ??= groupBy(this.shape.patches(), (patch) => patch.elementOf(this.shape)?.name);
    if (face === undefined) return [...this.#patches.values()].flat();
    // Patches on one surface are all listed under the first face on it.
    const { elements } = this.shape;
    const own = elements.find(({ name }) => name === face);
    return this.#patches.get(elements.find(({ surface }) => own && coincide(surface, own.surface))?.name ?? face) ?? [];
  }

  /**
   * The cell faces on one of its faces. They are slow to find, so the checks that run after every edit use `patches`
   * instead.
   */
  cellFaces(face: string): CellFace[] {
    const { elements } = this.shape;
    const own = elements.find(({ name }) => name === face);
    return elements
      .filter(({ surface }) => own && coincide(surface, own.surface))
      .flatMap((element) => element.cellFaces);
  }

  /** Whether some instances are all chamfers or fillets on its own edges, which belong to it and are not in its way. */
  onlyBlends(ids: readonly string[]): boolean {
    const blendsIt = (id: string): boolean =>
      [this.model.get(featureOf(id))?.declaration?.feature].some(
        (feature) =>
          feature && (feature.id === this.entry.id || ownersOf(...edgeNamesOf(feature).flat()).includes(this.entry.id)),
      );
    return ids.length > 0 && ids.every(blendsIt);
  }

  /** The additions that prevail over it in some cells. */
  fillersOf(cells: readonly Cell[]): string[] {
    const lists = cells.filter((cell) => cell.isMaterial(this.view)).map((cell) => cell.ownerlist(this.view));
    const fillers = lists.flatMap((owners) =>
      [...owners].filter((owner) => owner.nature === "additive" && owners.after(owner, this.shape)),
    );
    return [...new Set(fillers.map(({ id }) => id))].sort();
  }

  /** Its patches that are faces of the part. */
  visiblePatches(): Patch[] {
    return [...this.shape.patches()].filter((patch) => this.shows(patch));
  }

  /** The least changes to some other instances that take them out of its way. */
  movingClear(causes: readonly string[], byWall: boolean): FixCandidate[] {
    const targets = causes.flatMap((id) => instanceRef(this.model, id));
    return targets.flatMap((target) => movingClear(target, this.placement, byWall)).sort((a, b) => a.size - b.size);
  }

  /** Whether a patch of its boundary is a wall of the part, and faces as the feature means it to. */
  shows({ cell, beyond }: Patch): boolean {
    return cell.nature(this.view) === this.shape.nature && beyond.nature(this.view) !== this.shape.nature;
  }

  /** The other features of one nature that own some cells. All of them count, so creation order does not. */
  othersIn(cells: readonly Cell[], nature: Shape["nature"]): string[] {
    const owners = cells
      .flatMap(({ owners }) => owners)
      .filter((owner) => owner.view === this.view && owner.nature === nature);
    return [...new Set(owners.map(({ id }) => id))].filter((id) => id !== this.shape.id).sort();
  }
}
