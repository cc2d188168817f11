// The solver run backwards: rewrites a feature, as little as will do, so that it comes out at a given placement.
import {
  AXES,
  along,
  distance,
  frameOf,
  heightAbove,
  type Plane,
  parallel,
  SIDES,
  type Side,
  sameDirection,
  sameOrientation,
  TOLERANCE,
  tidy,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import { type JsonObject, type Measure, mergePatch, parseValue, type StoredFeature, type Value } from "@manyview/part";
import { type Declaration, declare } from "./declaration.ts";
import { unbuildable } from "./dimensions.ts";
import type { Placement } from "./feature-class.ts";
import type { FeatureModel } from "./feature-model.ts";
import { faceAt, NOISE, planeAt, SPAN_FACES, sameNumber, shareBelow, standOf } from "./placement.ts";
import { Solver } from "./solver.ts";
import { type Surroundings, Unplaceable } from "./surroundings.ts";

export interface Wish {
  readonly placement: Placement;
  /** Faces that must be where the placement has them. Any other that is attached goes with the face it is attached to. */
  readonly firm?: ReadonlySet<string> | "all";
  /** Whether locks and expressions give way. */
  readonly overrule?: boolean;
}

/** The feature may not take the value that was wished for. */
export class Refusal extends Error {
  readonly key: string;
  /** In mm or degrees. */
  readonly held: number | undefined;
  readonly wished: number | undefined;
  readonly measure: Measure;

  constructor(key: string, reason: string, held?: number, wished?: number, measure: Measure = "length") {
    super(reason);
    this.key = key;
    this.held = held;
    this.wished = wished;
    this.measure = measure;
  }
}

/** The placement with one side moved onto a plane, and its other sides where they were. */
export function withSideOn(placement: Placement, side: Side, target: Plane): Placement {
  const { class: cls, frame, params } = placement;
  const name = cls.shape.spans[side.axis] ?? "";
  const growth = heightAbove(planeAt(placement, side), target.point);
  const shift = growth * (shareBelow(cls, side.axis) - (side.sense > 0 ? 0 : 1));
  const origin = along(frame.origin, frame.axes[side.axis], shift);
  return { ...placement, frame: { ...frame, origin }, params: { ...params, [name]: (params[name] ?? 0) + growth } };
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unplaceable) return undefined;
    throw error;
  }
}

const isFormula = (value: Value | undefined): boolean => value !== undefined && parseValue(value).references.length > 0;
const direction = (vector: Vec3): number[] => vector.map((value) => tidy(value, 12));

class Restatement {
  stored: StoredFeature;
  #declaration: Declaration;
  #want: Placement;
  readonly #wish: Wish;
  readonly #model: FeatureModel;
  readonly #surroundings: Surroundings;

  constructor(stored: StoredFeature, wish: Wish, model: FeatureModel, surroundings: Surroundings) {
    this.stored = stored;
    this.#declaration = declare(stored, model.library, model.view);
    this.#want = wish.placement;
    this.#wish = wish;
    this.#model = model;
    this.#surroundings = surroundings;
  }

  run(was: Placement | undefined): boolean {
    this.#attaches();
    if (unbuildable(this.#want)) return false;
    this.#locks(was);
    this.#parameters();
    this.#positions();
    this.#orientation();
    this.#origin();
    return true;
  }

  get #solver(): Solver {
    return new Solver(this.#declaration, this.#surroundings);
  }

  #patch(patch: JsonObject): void {
    this.stored = { ...mergePatch(this.stored, patch), id: this.stored.id };
    this.#declaration = declare(this.stored, this.#model.library, this.#model.view);
  }

  #length(millimetres: number): number {
    return tidy(millimetres / this.#surroundings.unit);
  }

  /** Whether a value must be rewritten to give `wished`. A formula is its author's intent, and is not overwritten. */
  #differs(key: string, value: Value | undefined, wished: number | undefined, measure: Measure): boolean {
    const held = value === undefined ? undefined : attempt(() => this.#solver.evaluate(value, key, measure));
    if (sameNumber(held, wished) && (held !== undefined || value === undefined)) return false;
    if (held !== undefined && isFormula(value) && !this.#wish.overrule)
      throw new Refusal(key, `is ${value}`, held, wished, measure);
    return true;
  }

  #attaches(): void {
    const { firm } = this.#wish;
    for (const side of SIDES) {
      const face = faceAt(side);
      const reference = this.#declaration.feature.attach?.[face];
      if (reference === undefined) continue;
      const target = attempt(() => this.#solver.plane(reference));
      const own = planeAt(this.#want, side);
      const facing = face === standOf(this.#want.class) ? sameDirection : parallel;
      const fits = target && facing(target.normal, this.#want.frame.axes[side.axis]);
      if (fits && Math.abs(heightAbove(own, target.point)) < TOLERANCE) continue;
      if (fits && firm !== "all" && !firm?.has(face)) this.#want = withSideOn(this.#want, side, target);
      else this.#patch({ attach: { [face]: null } });
    }
  }

  #locks(was: Placement | undefined): void {
    if (!was || this.#wish.overrule) return;
    const { frame, params } = this.#want;
    for (const name of this.#declaration.feature.locked ?? []) {
      if (name !== "position" && !sameNumber(was.params[name], params[name]))
        throw new Refusal(
          name,
          "is locked",
          was.params[name],
          params[name],
          was.class.shape.parameters.find((each) => each.name === name)?.measure,
        );
      const moved = Math.hypot(
        ...frame.axes
          .slice(0, 2)
          .map((normal) => heightAbove({ kind: "plane", point: was.frame.origin, normal }, frame.origin)),
      );
      if (name === "position" && (moved > NOISE || !sameOrientation(frame, was.frame)))
        throw new Refusal(name, "is locked", 0, moved);
    }
  }

  #parameters(): void {
    const { class: cls, params } = this.#want;
    const attached = (face: string): boolean => this.#declaration.feature.attach?.[face] !== undefined;
    const derived = AXES.filter((axis) => SPAN_FACES[axis].every(attached)).map((axis) => cls.shape.spans[axis]);
    // Plain values go first, because a formula may read them.
    const parameters = cls.shape.parameters.toSorted(
      (a, b) =>
        Number(isFormula(this.#declaration.feature.params[a.name])) -
        Number(isFormula(this.#declaration.feature.params[b.name])),
    );
    for (const { name, measure, default: fallback } of parameters) {
      const [value, wished] = [this.#declaration.feature.params[name], params[name]];
      if (derived.includes(name) || (value === undefined && sameNumber(fallback, wished))) continue;
      if (!this.#differs(name, value, wished, measure)) continue;
      this.#patch({
        params: { [name]: wished === undefined ? null : measure === "length" ? this.#length(wished) : tidy(wished) },
      });
    }
  }

  #positions(): void {
    const { frame } = this.#want;
    for (const [name, { from, distance: value }] of Object.entries(this.#declaration.feature.position ?? {})) {
      const datum = attempt(() => this.#solver.plane(from));
      const wished = datum && -heightAbove(datum, frame.origin);
      if (wished === undefined) this.#patch({ position: { [name]: null } });
      else if (this.#differs(`position.${name}`, value, wished, "length"))
        this.#patch({ position: { [name]: { distance: this.#length(wished) } } });
    }
  }

  #orientation(): void {
    const { frame, class: cls } = this.#want;
    const solved = attempt(() => this.#solver.placement().frame);
    if (solved && sameOrientation(solved, frame)) return;
    const [x, , z] = frame.axes;
    const zIsGiven = this.#declaration.feature.attach?.[standOf(cls)] !== undefined || sameDirection(z, WORLD.axes[2]);
    const xIsGiven = sameDirection(frameOf(WORLD.origin, z).axes[0], x);
    this.#patch({ at: { z: zIsGiven ? null : direction(z), x: xIsGiven ? null : direction(x) } });
  }

  #origin(): void {
    const wished = this.#want.frame.origin;
    const solved = attempt(() => this.#solver.placement().frame.origin);
    if (solved && distance(solved, wished) < NOISE) return;
    const given = this.#declaration.feature.at?.origin;
    const fixed = (axis: 0 | 1 | 2): boolean => solved !== undefined && sameNumber(solved[axis], wished[axis]);
    const straight = this.#want.frame.axes.every((each) => WORLD.axes.some((axis) => parallel(axis, each)));
    const origin = AXES.map((axis) =>
      given && ((straight && fixed(axis)) || !this.#differs("at.origin", given[axis], wished[axis], "length"))
        ? given[axis]
        : this.#length(wished[axis]),
    );
    this.#patch({ at: { origin } });
  }
}

/**
 * The feature rewritten for a wish, or null if nothing would be left of it. An attach or a position that can no longer
 * hold is dropped. Throws a Refusal when a lock or a formula forbids the change; `was` is what locks hold it to.
 */
export function restate(
  stored: StoredFeature,
  wish: Wish,
  model: FeatureModel,
  surroundings: Surroundings,
  was?: Placement,
): StoredFeature | null {
  const restatement = new Restatement(stored, wish, model, surroundings);
  return restatement.run(was) ? restatement.stored : null;
}
