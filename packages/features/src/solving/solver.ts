// Solves one feature for its parameters and frame. Each value is worked out when something first asks for it, so the
// constraints may be stated in any order.

import {
  AXES,
  type Axis,
  dot,
  type Frame,
  item,
  MAX_COORDINATE,
  type Surface,
  subtract,
  WORLD,
} from "@manyview/geometry";
import { type Feature, type Measure, parseValue, type Value } from "@manyview/part";
import type { Declaration } from "../declaration.ts";
import { outOfRange } from "../dimensions.ts";
import {
  type FeatureClass,
  type Instance,
  type Placement,
  type SolveContext,
  type Violation,
  withNature,
} from "../feature-class.ts";
import { boundsAt, SPAN_FACES } from "../placement.ts";
import type { Surroundings } from "../surroundings.ts";
import { impliedDiameter } from "../threads.ts";
import { attempt, Unplaceable } from "../unplaceable.ts";
import { attachedPlane, withRoundEnds } from "./attachment.ts";
import { middleOfHost } from "./centring.ts";
import { sizeToFreeEnd } from "./free-end.ts";
import { locate } from "./location.ts";
import { orient } from "./orientation.ts";
import { repeat } from "./repetition.ts";

/** Most features are one part. A blend may be several, each with an index in its id. */
interface Part {
  readonly index: readonly string[];
  readonly placement: Placement;
}

export class Solver implements SolveContext {
  readonly feature: Feature;
  readonly class: FeatureClass;
  readonly #surroundings: Surroundings;
  readonly #params = new Map<string, number | undefined>();
  readonly #solving = new Set<string>();
  #axes: Frame["axes"] | undefined;
  #solved: readonly Part[] | undefined;

  constructor({ feature, class: cls }: Declaration, surroundings: Surroundings) {
    this.feature = feature;
    this.class = cls;
    this.#surroundings = surroundings;
  }

  evaluate(value: Value, key: string, measure?: Measure): number {
    const surroundings = this.#surroundings;
    const result = parseValue(value).evaluate(surroundings.units, (reference) =>
      reference.feature === this.feature.id
        ? this.#own(reference.name, surroundings.unit)
        : surroundings.lookUp(reference),
    );
    return finite(measure === "length" ? result * surroundings.unit : result, key, value);
  }

  evaluateOwn(value: Value, key: string): number {
    return finite(
      parseValue(value).evaluate("mm", ({ name }) => this.#own(name, 1)),
      key,
      value,
    );
  }

  get surroundings(): Surroundings {
    return this.#surroundings;
  }

  placementOf(id: string): Placement {
    return this.#surroundings.placement(id);
  }

  face(reference: string): Surface {
    return this.#surroundings.face(reference);
  }

  others(): ReadonlyMap<string, Placement> {
    return this.#surroundings.others(this.feature.id);
  }

  parameter(name: string): number | undefined {
    if (!this.#params.has(name))
      this.#params.set(
        name,
        this.#guarded(`params.${name}`, () => this.#between(name) ?? this.#given(name)),
      );
    return this.#params.get(name);
  }

  required(name: string): number {
    const value = this.parameter(name);
    if (value === undefined) throw new Error(`The parameter "${name}" of a ${this.class.name} is optional`);
    return value;
  }

  /** In its own frame, even if its pattern skips that place. Throws an Unplaceable when there is none. */
  placement(): Placement {
    return item(this.#parts, 0).placement;
  }

  get #parts(): readonly Part[] {
    this.#solved ??= this.#place();
    return this.#solved;
  }

  #place(): Part[] {
    const params: Record<string, number> = {};
    for (const { name } of this.class.shape.parameters) {
      const value = this.parameter(name);
      if (value !== undefined) params[name] = value;
    }
    refuse(outOfRange({ class: this.class, frame: WORLD, params }));
    const {
      geometry,
      frame = this.frame(),
      nature = this.class.nature,
      parts = [{ index: [], nature, geometry }],
    } = this.class.shape.resolve?.(this) ?? {};
    return parts.map(({ index, nature, geometry }) => {
      const placement = { class: withNature(this.class, nature), frame, params, geometry };
      refuse(this.class.shape.violation?.(placement));
      return { index, placement: withRoundEnds(this, placement) };
    });
  }

  frame(): Frame {
    const axes = this.#orientation();
    return { origin: locate(this, axes).origin, axes };
  }

  /** The axes along which nothing says where the feature lies. */
  looseAxes(): readonly Axis[] {
    const { feature, class: cls } = this;
    return feature.at?.origin || cls.body || cls.shape.source === "edge" || cls.shape.source === "shape"
      ? []
      : locate(this, this.#orientation()).free.filter((axis) => axis === 2 || !middleOfHost(this));
  }

  instances(): Instance[] {
    const instances = this.#parts.flatMap(({ index, placement }) => repeat(this, placement, index));
    for (const { placement } of instances) {
      const { min, max } = boundsAt(placement);
      if (![...min, ...max].every((coordinate) => Math.abs(coordinate) <= MAX_COORDINATE))
        throw new Unplaceable("dimension", `It reaches more than ${MAX_COORDINATE / 1000} m from the origin.`);
    }
    return instances;
  }

  /** One of its own parameters, with lengths in units of `unit` mm. */
  #own(name: string, unit: number): number {
    const parameter = this.class.shape.parameters.find((each) => each.name === name);
    const value = parameter && this.parameter(name);
    if (value === undefined) throw new Unplaceable("missing-reference", `It has no parameter "${name}".`);
    return parameter?.measure === "length" ? value / unit : value;
  }

  #guarded<T>(key: string, solve: () => T): T {
    if (this.#solving.has(key))
      throw new Unplaceable("cycle", `Its ${key} depends on itself.`, { keys: [...this.#solving] });
    this.#solving.add(key);
    try {
      return solve();
    } finally {
      this.#solving.delete(key);
    }
  }

  #given(name: string): number | undefined {
    const parameter = this.class.shape.parameters.find((each) => each.name === name);
    const { params, thread } = this.feature;
    if (parameter?.derived !== undefined) return this.evaluateOwn(parameter.derived, name);
    if (params[name] !== undefined) return this.evaluate(params[name], `params.${name}`, parameter?.measure);
    const toEnd = name === this.class.shape.spans[2] ? sizeToFreeEnd(this, () => this.#orientation()) : undefined;
    if (toEnd !== undefined) return toEnd;
    if (thread && name === "diameter") return impliedDiameter(thread, this.class);
    if (parameter?.inherit) return parameter.inherit(this).value;
    if (parameter?.optional || parameter?.default !== undefined) return parameter.default;
    throw new Unplaceable("dimension", `It has no ${name}. Set params.${name}.`, { keys: [`params.${name}`] });
  }

  /** The size between two opposite faces that are both attached. */
  #between(name: string): number | undefined {
    const axis = AXES.find((each) => this.class.shape.spans[each] === name);
    const [lower, upper] = axis === undefined ? [] : SPAN_FACES[axis].map((face) => this.feature.attach?.[face]);
    if (axis === undefined || lower === undefined || upper === undefined) return undefined;
    const [axes, [lowerFace, upperFace]] = [this.#orientation(), SPAN_FACES[axis]];
    const [from, to] = [attachedPlane(this, lowerFace, lower, axes), attachedPlane(this, upperFace, upper, axes)];
    return dot(subtract(to.point, from.point), axes[axis]);
  }

  #orientation(): Frame["axes"] {
    this.#axes ??= this.#guarded("at", () => orient(this));
    return this.#axes;
  }
}

function refuse(violation: Violation | undefined): void {
  if (violation)
    throw new Unplaceable("dimension", violation.message, {
      keys: [`params.${violation.parameter}`],
      limit: violation.limit,
    });
}

function finite(result: number, key: string, value: Value): number {
  if (Number.isFinite(result)) return result;
  throw new Unplaceable("dimension", `Its ${key}, ${value}, does not give a number.`, { keys: [key] });
}

export const solve = (declaration: Declaration, surroundings: Surroundings): Instance[] | Unplaceable =>
  attempt(() => new Solver(declaration, surroundings).instances());
