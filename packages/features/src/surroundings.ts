// What a feature is placed against: the part's variables, and the features already placed.

import type { Surface } from "@manyview/geometry";
import {
  featureOf,
  InputError,
  type JsonObject,
  MILLIMETRES_PER,
  parseValue,
  type Reference,
  splitFaceReference,
  suggest,
  type Units,
} from "@manyview/part";
import type { Instance, PlacedFeatures, Placement } from "./feature-class.ts";
import { facesAt, materialDatumOf } from "./placement.ts";
import { Unplaceable } from "./unplaceable.ts";

export interface Settings {
  readonly units: Units;
  readonly variables: ReadonlyMap<string, JsonObject[string]>;
}

export class Surroundings implements PlacedFeatures {
  readonly #settings: Settings;
  readonly #instancesOf: (feature: string) => readonly Instance[] | undefined;
  readonly #independentOf: (feature: string) => readonly string[];
  readonly #lineageOf: (features: readonly string[]) => readonly string[];
  readonly #known = new Map<string, number>();
  readonly #evaluating = new Set<string>();

  constructor(
    settings: Settings,
    instancesOf: (feature: string) => readonly Instance[] | undefined,
    lineageOf: (features: readonly string[]) => readonly string[] = (features) => features,
    independentOf: (feature: string) => readonly string[] = () => [],
  ) {
    this.#independentOf = independentOf;
    this.#lineageOf = lineageOf;
    this.#settings = settings;
    this.#instancesOf = instancesOf;
  }

  get units(): Units {
    return this.#settings.units;
  }

  /** The length of the part's unit, in mm. */
  get unit(): number {
    return MILLIMETRES_PER[this.units];
  }

  /** In the part's units. */
  lookUp({ feature, name }: Reference): number {
    if (feature === undefined) return this.#variable(name);
    const { class: cls, params } = this.placement(feature);
    const parameter = cls.shape.parameters.find((each) => each.name === name);
    const value = params[name];
    if (!parameter || value === undefined)
      throw new Unplaceable(
        "missing-reference",
        `The feature ${feature} has no parameter "${name}".${suggest(name, Object.keys(params))}`,
        { causes: [feature] },
      );
    return parameter.measure === "length" ? value / this.unit : value;
  }

  /** A face such as `base.top`, facing out of the material. */
  face(reference: string): Surface {
    const { feature, face } = splitFaceReference(reference);
    const placement = this.placement(feature);
    const surface = materialDatumOf(placement, face) ?? placement.class.shape.datum?.(placement, face);
    if (surface) return surface;
    const message = `The feature ${feature} has no face "${face}".${suggest(face, facesAt(placement))}`;
    throw new Unplaceable("missing-reference", message, { causes: [featureOf(feature)] });
  }

  /** A pattern's own id stands for its first instance. */
  placement(id: string): Placement {
    const feature = featureOf(id);
    const instances = this.#instancesOf(feature);
    const instance = id === feature ? instances?.[0] : instances?.find((each) => each.id === id);
    if (instance) return instance.placement;
    const message =
      instances?.length === 0
        ? `It refers to ${feature}, which cannot be placed either.`
        : `There is no feature ${id}.`;
    throw new Unplaceable("missing-reference", message, { causes: [feature] });
  }

  /** The instances of all other features that do not depend on one, by id. */
  others(feature: string): Map<string, Placement> {
    const instances = this.#independentOf(feature).flatMap((other) => this.#instancesOf(other) ?? []);
    return new Map(instances.map(({ id, placement }) => [id, placement]));
  }

  /** All instances of a feature. Throws an Unplaceable if it has none. */
  instances(feature: string): readonly Instance[] {
    this.placement(feature);
    return this.#instancesOf(feature) ?? [];
  }

  /** The instances of some features and of all that they depend on, each after its precedents. */
  withPrecedents(features: readonly string[]): Instance[] {
    return this.#lineageOf(features).flatMap((feature) => this.#instancesOf(feature) ?? []);
  }

  #variable(name: string): number {
    const known = this.#known.get(name);
    if (known !== undefined) return known;
    const { units, variables } = this.#settings;
    const value = variables.get(name);
    if (value === undefined)
      throw new Unplaceable(
        "missing-reference",
        `There is no variable "${name}".${suggest(name, [...variables.keys()])}`,
      );
    if (this.#evaluating.has(name)) throw new Unplaceable("cycle", `The variable "${name}" depends on itself.`);
    this.#evaluating.add(name);
    try {
      if (typeof value !== "number" && typeof value !== "string") throw new InputError("is not a number");
      const result = parseValue(value).evaluate(units, (inner) => {
        if (inner.feature === undefined) return this.#variable(inner.name);
        throw new InputError("refers to a feature, but variables are shared by all views");
      });
      this.#known.set(name, result);
      return result;
    } catch (error) {
      throw error instanceof InputError
        ? new Unplaceable("unreadable", `The variable "${name}" ${error.message}.`)
        : error;
    } finally {
      this.#evaluating.delete(name);
    }
  }
}
