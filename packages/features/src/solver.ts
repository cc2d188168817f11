// Solves one feature's attach, position and algebraic constraints for its frame and parameters.
import {
  ANGLE_TOLERANCE,
  AXES,
  type Axis,
  along,
  cross,
  dot,
  type Frame,
  frameOf,
  heightAbove,
  norm,
  type Plane,
  parallel,
  perAxis,
  perpendicular,
  plane,
  REACH,
  reject,
  SIDES,
  type Side,
  scale,
  TOLERANCE,
  unit,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import { type Measure, parseValue, splitFaceReference, type Value } from "@manyview/part";
import { type Declaration, featureOf } from "./declaration.ts";
import { unbuildable } from "./dimensions.ts";
import type { Placement } from "./feature-class.ts";
import { boundsAt, faceAt, shareBelow, standOf } from "./placement.ts";
import { type Instance, type Surroundings, Unplaceable } from "./surroundings.ts";

/** The most instances that one pattern may have. */
export const MAX_INSTANCES = 10_000;

/** The origin lies on `plane`, because of the constraint `key`. */
interface Equation {
  readonly plane: Plane;
  readonly key: string;
  readonly reference: string;
}

export class Solver {
  readonly #declaration: Declaration;
  readonly #surroundings: Surroundings;
  readonly #params = new Map<string, number | undefined>();
  readonly #solving = new Set<string>();
  #axes: Frame["axes"] | undefined;

  constructor(declaration: Declaration, surroundings: Surroundings) {
    this.#declaration = declaration;
    this.#surroundings = surroundings;
  }

  /** In mm or degrees. Without a measure, a bare number. */
  evaluate(value: Value, key: string, measure?: Measure): number {
    const surroundings = this.#surroundings;
    const result = parseValue(value).evaluate(surroundings.units, (reference) =>
      reference.feature === this.#declaration.feature.id ? this.#own(reference.name) : surroundings.lookUp(reference),
    );
    if (!Number.isFinite(result)) throw new Unplaceable("dimension", `its ${key}, ${value}, is not a number.`);
    return measure === "length" ? result * surroundings.unit : result;
  }

  /** A flat face of another feature, facing out of the material. */
  plane(reference: string): Plane {
    const surface = this.#surroundings.face(reference);
    if (surface.kind === "plane") return surface;
    throw new Unplaceable(
      "missing-reference",
      `it needs a flat face, and ${reference} is curved.`,
      causesOf(reference),
    );
  }

  /** The frame and parameters, which may yet be such that no shape can be built. */
  placement(): Placement {
    const { class: cls, feature } = this.#declaration;
    const params: Record<string, number> = {};
    for (const { name } of cls.shape.parameters) {
      const value = this.#parameter(name);
      if (value !== undefined) params[name] = value;
    }
    return { class: cls, frame: { origin: this.#origin(), axes: this.#orientation() }, params, shape: feature.shape };
  }

  instances(): Instance[] {
    const first = this.placement();
    const violation = unbuildable(first);
    if (violation) throw new Unplaceable("dimension", violation.message);
    const instances = this.#repeat(first);
    for (const { placement } of instances) {
      const { min, max } = boundsAt(placement);
      if (![...min, ...max].every((coordinate) => Math.abs(coordinate) <= REACH))
        throw new Unplaceable("dimension", `it reaches more than ${REACH / 1000} m from the origin.`);
    }
    return instances;
  }

  #repeat(first: Placement): Instance[] {
    const { id, pattern } = this.#declaration.feature;
    if (!pattern) return [{ id, placement: first }];
    const [nx = 1, ny = 1] = pattern.count.map((value) => this.evaluate(value, "pattern.count"));
    const [dx = 0, dy = 0] = pattern.pitch.map((value) => this.evaluate(value, "pattern.pitch", "length"));
    if (![nx, ny].every((count) => Number.isInteger(count) && count > 0) || nx * ny > MAX_INSTANCES)
      throw new Unplaceable(
        "dimension",
        `its pattern.count is ${nx} by ${ny}, but must be whole numbers that give 1 to ${MAX_INSTANCES} instances.`,
      );
    const { origin, axes } = first.frame;
    return Array.from({ length: nx * ny }, (_, index) => {
      const [i, j] = [index % nx, Math.floor(index / nx)];
      const frame = { origin: along(along(origin, axes[0], i * dx), axes[1], j * dy), axes };
      return { id: `${id}[${i},${j}]`, placement: { ...first, frame } };
    });
  }

  #own(name: string): number {
    const parameter = this.#declaration.class.shape.parameters.find((each) => each.name === name);
    const value = parameter && this.#parameter(name);
    if (value === undefined) throw new Unplaceable("missing-reference", `it has no parameter "${name}".`);
    return parameter?.measure === "length" ? value / this.#surroundings.unit : value;
  }

  #guarded<T>(name: string, solve: () => T): T {
    if (this.#solving.has(name)) throw new Unplaceable("cycle", `its ${name} is defined by itself.`);
    this.#solving.add(name);
    const solved = solve();
    this.#solving.delete(name);
    return solved;
  }

  #parameter(name: string): number | undefined {
    if (!this.#params.has(name))
      this.#params.set(
        name,
        this.#guarded(name, () => this.#derived(name) ?? this.#given(name)),
      );
    return this.#params.get(name);
  }

  #given(name: string): number | undefined {
    const { class: cls, feature } = this.#declaration;
    const parameter = cls.shape.parameters.find((each) => each.name === name);
    const value = feature.params[name];
    if (value !== undefined) return this.evaluate(value, name, parameter?.measure);
    if (parameter?.optional || parameter?.default !== undefined) return parameter.default;
    throw new Unplaceable("dimension", `it has no ${name}: set params.${name}.`);
  }

  /** The size between two opposite faces that are both attached. */
  #derived(name: string): number | undefined {
    const axis = AXES.find((each) => this.#declaration.class.shape.spans[each] === name);
    if (axis === undefined) return undefined;
    const [lower, upper] = [this.#attached({ axis, sense: -1 }), this.#attached({ axis, sense: 1 })];
    return lower && upper && heightAbove(lower.plane, upper.plane.point);
  }

  /** The plane that a side is attached to, facing along the side's axis. */
  #attached(side: Side): Equation | undefined {
    const face = faceAt(side);
    const reference = this.#declaration.feature.attach?.[face];
    if (reference === undefined) return undefined;
    const target = this.plane(reference);
    const axis = this.#orientation()[side.axis];
    if (!parallel(target.normal, axis))
      throw new Unplaceable(
        "over-constraint",
        `attach.${face} cannot hold: its ${face} is not parallel to ${reference}.`,
        causesOf(reference),
      );
    return { plane: plane(target.point, axis), key: `attach.${face}`, reference };
  }

  #direction(key: "z" | "x"): Vec3 | undefined {
    const values = this.#declaration.feature.at?.[key];
    const vector = values && perAxis((axis) => this.evaluate(values[axis], `at.${key}`));
    if (vector && !(norm(vector) > 0 && norm(vector) < Infinity))
      throw new Unplaceable("dimension", `its at.${key} is no direction.`);
    return vector;
  }

  #orientation(): Frame["axes"] {
    this.#axes ??= this.#guarded("direction", () => {
      const { class: cls, feature } = this.#declaration;
      const stand = feature.attach?.[standOf(cls)];
      const z = stand === undefined ? (this.#direction("z") ?? WORLD.axes[2]) : this.plane(stand).normal;
      const { axes } = frameOf(WORLD.origin, z, this.#direction("x"));
      // An attached wall that lies askew turns the feature about its z, by as little as will do.
      for (const side of SIDES) {
        const reference = side.axis < 2 ? feature.attach?.[faceAt(side)] : undefined;
        const normal = reference === undefined ? undefined : this.plane(reference).normal;
        if (!normal || !perpendicular(normal, axes[2])) continue;
        const lean = dot(normal, axes[side.axis]);
        const turned = scale(normal, Math.abs(lean) < ANGLE_TOLERANCE ? side.sense : Math.sign(lean));
        return frameOf(WORLD.origin, z, side.axis === 0 ? turned : cross(turned, axes[2])).axes;
      }
      return axes;
    });
    return this.#axes;
  }

  #size(axis: Axis): number {
    const name = this.#declaration.class.shape.spans[axis];
    return (name === undefined ? 0 : this.#parameter(name)) ?? 0;
  }

  *#equations(): Generator<Equation> {
    const { class: cls, feature } = this.#declaration;
    for (const side of SIDES) {
      const attached = this.#attached(side);
      if (!attached) continue;
      const { point, normal } = attached.plane;
      const offset = this.#size(side.axis) * (shareBelow(cls, side.axis) - (side.sense > 0 ? 1 : 0));
      yield { ...attached, plane: plane(along(point, normal, offset), normal) };
    }
    for (const [name, { from, distance }] of Object.entries(feature.position ?? {})) {
      const { point, normal } = this.plane(from);
      const key = `position.${name}`;
      yield {
        plane: plane(along(point, normal, -this.evaluate(distance, key, "length")), normal),
        key,
        reference: from,
      };
    }
  }

  #unconstrainedOrigin(): Vec3 {
    const { class: cls, feature } = this.#declaration;
    const given = feature.at?.origin;
    if (given) return perAxis((axis) => this.evaluate(given[axis], "at.origin", "length"));
    if (!cls.cornerAtOrigin) return WORLD.origin;
    return AXES.reduce((origin, axis) => {
      const direction = this.#orientation()[axis];
      const upperIsLowest = dot(direction, [1, 1, 1]) < 0 ? 1 : 0;
      return along(origin, direction, this.#size(axis) * (shareBelow(cls, axis) - upperIsLowest));
    }, WORLD.origin);
  }

  /** Each equation moves the origin only in the directions that the earlier ones leave free. */
  #origin(): Vec3 {
    let origin = this.#unconstrainedOrigin();
    const held: (Equation & { direction: Vec3 })[] = [];
    for (const equation of this.#equations()) {
      const { normal } = equation.plane;
      const free = held.reduce((rest, { direction }) => reject(rest, direction), normal);
      const miss = heightAbove(equation.plane, origin);
      if (norm(free) > ANGLE_TOLERANCE) {
        origin = along(origin, free, -miss / dot(free, normal));
        held.push({ ...equation, direction: unit(free) });
      } else if (Math.abs(miss) > TOLERANCE) {
        const rivals = held.filter((other) => !perpendicular(other.plane.normal, normal));
        const names = [...rivals, equation].map(({ key, reference }) => `${key} (${reference})`).join(" and ");
        throw new Unplaceable(
          "over-constraint",
          `${names} contradict each other.`,
          causesOf(...[...rivals, equation].map(({ reference }) => reference)),
        );
      }
    }
    return origin;
  }
}

const causesOf = (...references: string[]): string[] => [
  ...new Set(references.map((each) => featureOf(splitFaceReference(each).feature))),
];
