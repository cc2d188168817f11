// The solver run backwards: rewrites a feature, as little as will do, so that it comes out at a given placement.
import {
  AXES,
  along,
  distance,
  frameOf,
  heightAbove,
  type Plane,
  parallel,
  plane,
  ROUNDING_ERROR,
  roundTo,
  type Side,
  sameDirection,
  sameOrientation,
  TOLERANCE,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import { type JsonObject, type Measure, mergePatch, parseValue, type StoredFeature, type Value } from "@manyview/part";
import { type Declaration, declare } from "./declaration.ts";
import { admissible } from "./dimensions.ts";
import { type Placement, paramOf } from "./feature-class.ts";
import type { FeatureModel } from "./feature-model.ts";
import { planeAt, SPAN_FACES, sameNumber, shareBelow, sideAt, standOf } from "./placement.ts";
import { flatFace } from "./solving/location.ts";
import { Solver } from "./solving/solver.ts";
import type { Surroundings } from "./surroundings.ts";
import { ifPlaceable } from "./unplaceable.ts";

export interface Wish {
  readonly placement: Placement;
  /** Faces that must be where the placement has them. Any other that is attached goes with the face it is attached to. */
  readonly firm?: ReadonlySet<string> | "all";
  /** Whether locks, expressions and geometric constraints give way. */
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

/** The placement with one side moved onto a plane, and its other sides where they were. Without a span, all of it moves. */
export function withSideOn(placement: Placement, side: Side, target: Plane): Placement {
  const { class: cls, frame, params } = placement;
  const name = cls.shape.spans[side.axis];
  const growth = heightAbove(planeAt(placement, side), target.point);
  const shift = growth * (name === undefined ? side.sense : shareBelow(cls, side.axis) - (side.sense > 0 ? 0 : 1));
  const origin = along(frame.origin, frame.axes[side.axis], shift);
  return {
    ...placement,
    frame: { ...frame, origin },
    params: name === undefined ? params : { ...params, [name]: paramOf(placement, name) + growth },
  };
}

const isFormula = (value: Value | undefined): boolean => value !== undefined && parseValue(value).references.length > 0;
const direction = (vector: Vec3): number[] => vector.map((value) => roundTo(value, 12));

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
    if (!admissible(this.#want)) return false;
    this.#locks(was);
    this.#parameters();
    // A chamfer or a fillet goes with its edge, and is nothing without it.
    if (this.#want.class.shape.source !== "edge") {
      this.#distances();
      this.#frame();
    }
    this.#dangling();
    return ifPlaceable(() => this.#solver.instances()) !== undefined;
  }

  get #solver(): Solver {
    return new Solver(this.#declaration, this.#surroundings);
  }

  #patch(patch: JsonObject): void {
    this.stored = { ...mergePatch(this.stored, patch), id: this.stored.id };
    this.#declaration = declare(this.stored, this.#model.library, this.#model.view);
  }

  #length(millimetres: number): number {
    return roundTo(millimetres / this.#surroundings.unit);
  }

  #plane(reference: string): Plane | undefined {
    return ifPlaceable(() => flatFace(this.#solver, reference));
  }

  /** Whether a value must be rewritten to give `wished`. A formula is its author's intent, and is not overwritten. */
  #differs(key: string, value: Value, wished: number | undefined, measure: Measure): boolean {
    const held = ifPlaceable(() => this.#solver.evaluate(value, key, measure));
    if (held !== undefined && sameNumber(held, wished)) return false;
    if (held !== undefined && isFormula(value) && !this.#wish.overrule)
      throw new Refusal(key, `is ${value}`, held, wished, measure);
    return true;
  }

  #attaches(): void {
    const { firm } = this.#wish;
    for (const [face, reference] of Object.entries(this.#declaration.feature.attach ?? {})) {
      const [side, target] = [sideAt(face), this.#plane(reference)];
      const facing = face === standOf(this.#want.class) ? sameDirection : parallel;
      const fits = side && target && facing(target.normal, this.#want.frame.axes[side.axis]);
      if (fits && Math.abs(heightAbove(planeAt(this.#want, side), target.point)) < TOLERANCE) continue;
      if (fits && firm !== "all" && !firm?.has(face)) this.#want = withSideOn(this.#want, side, target);
      else this.#patch({ attach: { [face]: null } });
    }
  }

  #locks(was: Placement | undefined): void {
    if (!was || this.#wish.overrule) return;
    const { frame, params } = this.#want;
    const locked = this.#declaration.feature.locked ?? [];
    for (const { name, measure } of was.class.shape.parameters)
      if (locked.includes(name) && !sameNumber(was.params[name], params[name]))
        throw new Refusal(name, "is locked", was.params[name], params[name], measure);
    const shift = Math.hypot(
      ...frame.axes.slice(0, 2).map((normal) => heightAbove(plane(was.frame.origin, normal), frame.origin)),
    );
    if (locked.includes("position") && (shift > ROUNDING_ERROR || !sameOrientation(frame, was.frame)))
      throw new Refusal("position", "is locked");
  }

  #parameters(): void {
    const { class: cls, params } = this.#want;
    const { feature } = this.#declaration;
    const spanned = AXES.filter((axis) => SPAN_FACES[axis].every((face) => feature.attach?.[face])).map(
      (axis) => cls.shape.spans[axis],
    );
    // Plain values go first, because a formula may read them.
    const parameters = cls.shape.parameters.toSorted(
      (a, b) => Number(isFormula(feature.params[a.name])) - Number(isFormula(feature.params[b.name])),
    );
    for (const { name, measure, derived } of parameters) {
      const [value, wished] = [feature.params[name], params[name]];
      if (spanned.includes(name) || derived !== undefined) continue;
      if (value === undefined) {
        const implied = ifPlaceable(() => this.#solver.parameter(name));
        if (sameNumber(implied, wished)) continue;
        if (name === "diameter" && feature.thread && !this.#wish.overrule)
          throw new Refusal(name, `is the drill for ${feature.thread.size}`, implied, wished);
      } else if (!this.#differs(name, value, wished, measure)) continue;
      this.#patch({
        params: { [name]: wished === undefined ? null : measure === "length" ? this.#length(wished) : roundTo(wished) },
      });
    }
  }

  #distances(): void {
    const { position = {}, constraints = {} } = this.#declaration.feature;
    const update = (group: string, name: string, field: string, from: string, value: Value, point: Vec3): void => {
      const datum = this.#plane(from);
      const wished = datum && -heightAbove(datum, point);
      if (wished === undefined) this.#patch({ [group]: { [name]: null } });
      else if (this.#differs(`${group}.${name}`, value, wished, "length"))
        this.#patch({ [group]: { [name]: { [field]: this.#length(wished) } } });
    };
    const { origin } = this.#want.frame;
    for (const [name, each] of Object.entries(position))
      update("position", name, "distance", each.from, each.distance, origin);
    for (const [name, each] of Object.entries(constraints)) {
      const side = each.type === "distance" ? sideAt(each.face) : undefined;
      if (each.type === "distance")
        update("constraints", name, "value", each.to, each.value, side ? planeAt(this.#want, side).point : origin);
    }
  }

  /** Whether the feature comes out in the wished frame, once `at` says all that it can. */
  #settleAt(): boolean {
    const { frame, class: cls } = this.#want;
    const solved = (): Placement["frame"] | undefined => ifPlaceable(() => this.#solver.frame());
    const turnedRight = (): boolean => [solved()].some((each) => each && sameOrientation(each, frame));
    const near = (origin: Vec3 | undefined): boolean =>
      origin !== undefined && distance(origin, frame.origin) < ROUNDING_ERROR;
    if (!turnedRight()) {
      const [x, , z] = frame.axes;
      const zIsGiven =
        this.#declaration.feature.attach?.[standOf(cls)] !== undefined || sameDirection(z, WORLD.axes[2]);
      this.#patch({
        at: {
          z: zIsGiven ? null : direction(z),
          x: sameDirection(frameOf(WORLD.origin, z).axes[0], x) ? null : direction(x),
        },
      });
    }
    const got = solved()?.origin;
    if (near(got) && (ifPlaceable(() => this.#solver.looseAxes())?.length === 0 || this.#wish.firm !== "all"))
      return turnedRight();
    const given = this.#declaration.feature.at?.origin;
    const straight = frame.axes.every((each) => WORLD.axes.some((axis) => parallel(axis, each)));
    const stands = (axis: 0 | 1 | 2): boolean =>
      given !== undefined &&
      ((straight && sameNumber(got?.[axis], frame.origin[axis])) ||
        !this.#differs("at.origin", given[axis], frame.origin[axis], "length"));
    this.#patch({
      at: { origin: AXES.map((axis) => (given && stands(axis) ? given[axis] : this.#length(frame.origin[axis]))) },
    });
    return turnedRight() && [solved()].some((each) => each && distance(each.origin, frame.origin) < TOLERANCE);
  }

  /** Geometric constraints have no value to rewrite. Those that keep the feature from its frame refuse, or are dropped. */
  #frame(): void {
    const start = this.stored;
    if (this.#settleAt()) return;
    const geometric = Object.entries(this.#declaration.feature.constraints ?? {}).filter(
      ([, each]) => each.type !== "distance" && ("to" in each || "between" in each),
    );
    const without = (names: readonly string[]): boolean => {
      this.stored = start;
      this.#patch({ constraints: Object.fromEntries(names.map((name) => [name, null])) });
      return this.#settleAt();
    };
    const names = geometric.map(([name]) => name);
    const culprits = names.filter((name) => !without(names.filter((other) => other !== name)));
    const binding = geometric.find(([name, each]) => culprits.includes(name) && this.#refersToFaces(each));
    if (binding && !this.#wish.overrule) throw new Refusal(`constraint "${binding[0]}"`, `holds it ${binding[1].type}`);
    without(culprits);
  }

  #refersToFaces(constraint: object): boolean {
    const faces = "to" in constraint ? [constraint.to] : "between" in constraint ? [constraint.between].flat() : [];
    return faces.every((face) => ifPlaceable(() => this.#surroundings.face(String(face))));
  }

  /** A checked constraint on a feature that has gone says nothing any more. */
  #dangling(): void {
    for (const { key, features } of this.#declaration.links)
      if (key.startsWith("constraints.") && features.some((id) => !ifPlaceable(() => this.#surroundings.placement(id))))
        this.#patch({ constraints: { [key.slice("constraints.".length)]: null } });
  }
}

/**
 * The feature rewritten for a wish, or null if it cannot be that. An attach or a position that can no longer hold is
 * dropped. Throws a Refusal when a lock, a formula or a constraint forbids the change; `was` is what locks hold it to.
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
