// Solving in reverse: rewrites a feature as little as possible, so that solving it gives a given placement.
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
import {
  isObject,
  type Json,
  type JsonObject,
  type Measure,
  mergePatch,
  parseValue,
  type StatedConstraint,
  type StoredFeature,
  type Value,
} from "@manyview/part";
import { type Declaration, declare } from "./declaration.ts";
import { admissible } from "./dimensions.ts";
import { type Placement, paramOf } from "./feature-class.ts";
import type { FeatureModel } from "./feature-model.ts";
import { onPresentHosts, orphanedSizes } from "./inheritance.ts";
import { baseFaceOf, endPlaneOf, originFraction, planeAt, SPAN_FACES, sameNumber, sideAt } from "./placement.ts";
import { attachedPlane, cylinderAt } from "./solving/attachment.ts";
import { endConstraintsOf, endDatum, freeEndOf } from "./solving/free-end.ts";
import { flatFace } from "./solving/location.ts";
import { Solver } from "./solving/solver.ts";
import type { Surroundings } from "./surroundings.ts";
import { ifPlaceable } from "./unplaceable.ts";

export interface Target {
  readonly placement: Placement;
  /**
   * The faces that must be where the placement has them. Any other attached face moves with the face that it is
   * attached to.
   */
  readonly fixedFaces?: ReadonlySet<string> | "all";
  /** Whether locks, formulas and geometric constraints may be overridden. */
  readonly overrule?: boolean;
}

/** A lock, a formula or a constraint does not let the feature take the requested value. */
export class ChangeRefused extends Error {
  readonly key: string;
  /** In mm or degrees. */
  readonly current: number | undefined;
  readonly requested: number | undefined;
  readonly measure: Measure;

  constructor(key: string, reason: string, current?: number, requested?: number, measure: Measure = "length") {
    super(reason);
    this.key = key;
    this.current = current;
    this.requested = requested;
    this.measure = measure;
  }
}

/** The placement with one side moved onto a plane, and its other sides where they were. Without a span, all of it moves. */
export function withSideOn(placement: Placement, side: Side, target: Plane): Placement {
  const { class: cls, frame, params } = placement;
  const name = cls.shape.spans[side.axis];
  const growth = heightAbove(planeAt(placement, side), target.point);
  const shift = growth * (name === undefined ? side.sense : originFraction(cls, side.axis) - (side.sense > 0 ? 0 : 1));
  const origin = along(frame.origin, frame.axes[side.axis], shift);
  return {
    ...placement,
    frame: { ...frame, origin },
    params: name === undefined ? params : { ...params, [name]: paramOf(placement, name) + growth },
  };
}

const isFormula = (value: Value | undefined): boolean => value !== undefined && parseValue(value).references.length > 0;
const isLoose = (constraint: StatedConstraint): boolean => constraint.type === "coaxial" && constraint.loose === true;
const direction = (vector: Vec3): number[] => vector.map((value) => roundTo(value, 12));

class InverseSolver {
  stored: StoredFeature;
  #declaration: Declaration;
  #wanted: Placement;
  readonly #request: Target;
  readonly #model: FeatureModel;
  readonly #surroundings: Surroundings;

  constructor(stored: StoredFeature, request: Target, model: FeatureModel, surroundings: Surroundings) {
    this.stored = stored;
    this.#declaration = declare(stored, model.library, model.view);
    this.#wanted = request.placement;
    this.#request = request;
    this.#model = model;
    this.#surroundings = surroundings;
  }

  run(was: Placement | undefined): boolean {
    this.#attaches();
    this.#wanted = onPresentHosts(this.#wanted, this.#declaration, this.#surroundings);
    if (!admissible(this.#wanted)) return false;
    this.#locks(was);
    this.#ends();
    this.#parameters();
    // A chamfer or a fillet takes its place from its edge, so it has none to rewrite.
    if (this.#wanted.class.shape.source !== "edge") {
      this.#distances();
      this.#frame();
      this.#dropOverridden();
    }
    this.#dropDangling();
    // An inherited size goes with its hosts. It is written down only when there is nothing left to take it from.
    for (const [name, size] of orphanedSizes(this.#wanted, this.#declaration, this.#surroundings))
      this.#patch({ params: { [name]: this.#length(size) } });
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

  /** Whether a value must be rewritten to give `requested`. A formula is its author's intent, and is not overwritten. */
  #differs(key: string, value: Value, requested: number | undefined, measure: Measure): boolean {
    const current = ifPlaceable(() => this.#solver.evaluate(value, key, measure));
    if (current !== undefined && sameNumber(current, requested)) return false;
    if (current !== undefined && isFormula(value) && !this.#request.overrule)
      throw new ChangeRefused(key, `is given by the formula ${value}`, current, requested, measure);
    return true;
  }

  #attaches(): void {
    const { fixedFaces } = this.#request;
    for (const [face, reference] of Object.entries(this.#declaration.feature.attach ?? {})) {
      const side = sideAt(face);
      const target = ifPlaceable(() => attachedPlane(this.#solver, face, reference, this.#wanted.frame.axes));
      const facing = face === baseFaceOf(this.#wanted.class) ? sameDirection : parallel;
      const fits = side && target && facing(target.normal, this.#wanted.frame.axes[side.axis]);
      if (fits && Math.abs(heightAbove(planeAt(this.#wanted, side), target.point)) < TOLERANCE) continue;
      if (fits && fixedFaces !== "all" && !fixedFaces?.has(face)) this.#wanted = withSideOn(this.#wanted, side, target);
      else this.#patch({ attach: { [face]: null } });
    }
  }

  #locks(was: Placement | undefined): void {
    if (!was || this.#request.overrule) return;
    const { frame, params } = this.#wanted;
    const locked = this.#declaration.feature.locked ?? [];
    for (const { name, measure } of was.class.shape.parameters)
      if (locked.includes(name) && !sameNumber(was.params[name], params[name]))
        throw new ChangeRefused(name, "is locked", was.params[name], params[name], measure);
    const shift = Math.hypot(
      ...frame.axes.slice(0, 2).map((normal) => heightAbove(plane(was.frame.origin, normal), frame.origin)),
    );
    if (locked.includes("position") && (shift > ROUNDING_ERROR || !sameOrientation(frame, was.frame)))
      throw new ChangeRefused("position", "is locked");
  }

  /** An `end` constraint takes the new place of its end. One that no longer gives the size is dropped. */
  #ends(): void {
    const { feature } = this.#declaration;
    const { class: cls, frame } = this.#wanted;
    const [free, size] = [freeEndOf(feature), cls.shape.spans[2]];
    for (const [name, { to, value }] of endConstraintsOf(feature)) {
      const datum = ifPlaceable(() => endDatum(this.#surroundings.face(to), frame.axes));
      const givesSize = free && datum && size !== undefined && feature.params[size] === undefined;
      const requested = givesSize ? -heightAbove(datum, endPlaneOf(this.#wanted, free).point) : undefined;
      if (requested === undefined) this.#patch({ constraints: { [name]: null } });
      else if (this.#differs(`constraints.${name}`, value, requested, "length"))
        this.#patch({ constraints: { [name]: { value: this.#length(requested) } } });
    }
  }

  /** A loose constraint has no effect once the feature has an origin of its own. */
  #dropOverridden(): void {
    const { at, constraints = {} } = this.#declaration.feature;
    for (const [name, each] of Object.entries(constraints))
      if (at?.origin && isLoose(each)) this.#patch({ constraints: { [name]: null } });
  }

  #parameters(): void {
    const { class: cls, params } = this.#wanted;
    const { feature } = this.#declaration;
    const spanned = AXES.filter((axis) => SPAN_FACES[axis].every((face) => feature.attach?.[face])).map(
      (axis) => cls.shape.spans[axis],
    );
    if (endConstraintsOf(feature).length > 0) spanned.push(cls.shape.spans[2]);
    // Plain values go first, because a formula may read them.
    const parameters = cls.shape.parameters.toSorted(
      (a, b) => Number(isFormula(feature.params[a.name])) - Number(isFormula(feature.params[b.name])),
    );
    for (const { name, measure, derived, inherit } of parameters) {
      const [value, requested] = [feature.params[name], params[name]];
      if (spanned.includes(name) || derived !== undefined || (inherit && value === undefined)) continue;
      if (value === undefined) {
        const implied = ifPlaceable(() => this.#solver.parameter(name));
        if (sameNumber(implied, requested)) continue;
        if (name === "diameter" && feature.thread && !this.#request.overrule)
          throw new ChangeRefused(name, `is given by the thread ${feature.thread.size}`, implied, requested);
      } else if (!this.#differs(name, value, requested, measure)) continue;
      this.#patch({
        params: {
          [name]: requested === undefined ? null : measure === "length" ? this.#length(requested) : roundTo(requested),
        },
      });
    }
  }

  #distances(): void {
    const { position = {}, constraints = {} } = this.#declaration.feature;
    const update = (group: string, name: string, field: string, from: string, value: Value, point: Vec3): void => {
      const datum = this.#plane(from);
      const requested = datum && -heightAbove(datum, point);
      if (requested === undefined) this.#patch({ [group]: { [name]: null } });
      else if (this.#differs(`${group}.${name}`, value, requested, "length"))
        this.#patch({ [group]: { [name]: { [field]: this.#length(requested) } } });
    };
    const { origin } = this.#wanted.frame;
    for (const [name, each] of Object.entries(position))
      update("position", name, "distance", each.from, each.distance, origin);
    for (const [name, each] of Object.entries(constraints)) {
      const side = each.type === "distance" ? sideAt(each.face) : undefined;
      if (each.type === "distance")
        update("constraints", name, "value", each.to, each.value, side ? planeAt(this.#wanted, side).point : origin);
    }
  }

  /** Rewrites `at`. Returns whether the feature then has the requested frame. */
  #writeFrame(): boolean {
    const { frame, class: cls } = this.#wanted;
    const solved = (): Placement["frame"] | undefined => ifPlaceable(() => this.#solver.frame());
    const hasOrientation = (): boolean => [solved()].some((each) => each && sameOrientation(each, frame));
    const near = (origin: Vec3 | undefined): boolean =>
      origin !== undefined && distance(origin, frame.origin) < ROUNDING_ERROR;
    const [x, , z] = frame.axes;
    const onRound = ifPlaceable(() => cylinderAt(this.#solver, baseFaceOf(cls))) !== undefined;
    // On a round face, z must be stated before the origin is rewritten. Otherwise it would turn with the origin.
    if (onRound && !this.#declaration.feature.at?.z && !near(solved()?.origin))
      this.#patch({ at: { z: direction(z) } });
    if (!hasOrientation()) {
      const zIsGiven =
        !onRound &&
        (this.#declaration.feature.attach?.[baseFaceOf(cls)] !== undefined || sameDirection(z, WORLD.axes[2]));
      this.#patch({
        at: {
          z: zIsGiven ? null : direction(z),
          x: sameDirection(frameOf(WORLD.origin, z).axes[0], x) ? null : direction(x),
        },
      });
    }
    const got = solved()?.origin;
    if (near(got) && (ifPlaceable(() => this.#solver.looseAxes())?.length === 0 || this.#request.fixedFaces !== "all"))
      return hasOrientation();
    const given = this.#declaration.feature.at?.origin;
    const axisAligned = frame.axes.every((each) => WORLD.axes.some((axis) => parallel(axis, each)));
    const isUnchanged = (axis: 0 | 1 | 2): boolean =>
      given !== undefined &&
      ((axisAligned && sameNumber(got?.[axis], frame.origin[axis])) ||
        !this.#differs("at.origin", given[axis], frame.origin[axis], "length"));
    this.#patch({
      at: { origin: AXES.map((axis) => (given && isUnchanged(axis) ? given[axis] : this.#length(frame.origin[axis]))) },
    });
    return hasOrientation() && [solved()].some((each) => each && distance(each.origin, frame.origin) < TOLERANCE);
  }

  /**
   * A geometric constraint has no value to rewrite. If it prevents the requested frame, it refuses the change or is
   * dropped.
   */
  #frame(): void {
    const start = this.stored;
    if (this.#writeFrame()) return;
    const geometric = Object.entries(this.#declaration.feature.constraints ?? {}).filter(
      ([, each]) =>
        each.type !== "distance" && each.type !== "end" && !isLoose(each) && ("to" in each || "between" in each),
    );
    const without = (names: readonly string[]): boolean => {
      this.stored = start;
      this.#patch({ constraints: Object.fromEntries(names.map((name) => [name, null])) });
      return this.#writeFrame();
    };
    const names = geometric.map(([name]) => name);
    const inTheWay = names.filter((name) => !without(names.filter((other) => other !== name)));
    const binding = geometric.find(([name, each]) => inTheWay.includes(name) && this.#refersToFaces(each));
    if (binding && !this.#request.overrule)
      throw new ChangeRefused(
        `constraint "${binding[0]}"`,
        `requires it to be ${binding[1].type === "angle" ? "at an angle" : binding[1].type}`,
      );
    without(inTheWay);
  }

  #refersToFaces(constraint: object): boolean {
    const faces = "to" in constraint ? [constraint.to] : "between" in constraint ? [constraint.between].flat() : [];
    return faces.every((face) => ifPlaceable(() => this.#surroundings.face(String(face))));
  }

  /** Drops the constraints that refer to a feature which no longer exists. */
  #dropDangling(): void {
    const outline = isObject(this.stored.profile) ? this.stored.profile.outline : undefined;
    const isDangling = (wall: Json): boolean =>
      isObject(wall) &&
      typeof wall.attach === "string" &&
      !ifPlaceable(() => this.#surroundings.face(String(wall.attach)));
    if (Array.isArray(outline) && outline.some(isDangling))
      this.#patch({
        profile: {
          outline: outline.map((wall) =>
            isObject(wall) && isDangling(wall) ? mergePatch(wall, { attach: null }) : wall,
          ),
        },
      });
    const { after = [] } = this.#declaration.feature;
    const present = after.filter((id) => ifPlaceable(() => this.#surroundings.placement(id)));
    if (present.length < after.length) this.#patch({ after: present.length > 0 ? present : null });
    for (const { key, features } of this.#declaration.links)
      if (key.startsWith("constraints.") && features.some((id) => !ifPlaceable(() => this.#surroundings.placement(id))))
        this.#patch({ constraints: { [key.slice("constraints.".length)]: null } });
  }
}

/**
 * The feature rewritten to give a target, or null if that is impossible. An attach or a position that can no longer
 * hold is dropped. Throws a ChangeRefused if a lock, a formula or a constraint forbids the change. Locks keep the
 * values of `was`.
 */
export function inverseSolve(
  stored: StoredFeature,
  request: Target,
  model: FeatureModel,
  surroundings: Surroundings,
  was?: Placement,
): StoredFeature | null {
  const inverseSolver = new InverseSolver(stored, request, model, surroundings);
  return inverseSolver.run(was) ? inverseSolver.stored : null;
}
