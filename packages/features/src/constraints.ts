// The constraints on a feature, from its class and from its author, as one list of the six kinds.
import { type CheckedConstraint, parseValue, type StatedConstraint } from "@manyview/part";
import type { Declaration } from "./declaration.ts";
import type { Placement } from "./feature-class.ts";
import { closedFaces, isOptionalWall, openFaces } from "./placement.ts";

export interface Constraint {
  readonly type: "attach" | "geometric" | "dimension" | "algebraic" | "semantic" | "interaction";
  /** Where it is stated: a flat key of the feature, or of its class. */
  readonly key: string;
  readonly ofClass: boolean;
}

export interface Semantics {
  /** The faces that must be clear, at least in part. */
  readonly open: readonly string[];
  /** The faces that must show on the part, at least in part. */
  readonly closed: readonly string[];
}

/** A stepped hole is through if its bottom is attached or has a size of its own, and blind if it has a drill point. */
export function semanticsOf({ feature }: Declaration, placement: Placement): Semantics {
  const optionalFaces = placement.class.shape.optionalFaces ?? [];
  const stated = Object.values({ ...placement.class.constraints, ...feature.constraints }).flatMap((each) =>
    each.type === "semantic" ? [each.face] : [],
  );
  // A stated constraint on a face takes the place of the class's own.
  const unstated = (face: string): boolean => !stated.includes(face);
  const isShaped = (face: string): boolean =>
    placement.class.shape.parameters.some(({ name, opens }) => opens === face && placement.params[name]);
  const through = optionalFaces.filter(
    (face) => (feature.attach?.[face] !== undefined || isShaped(face)) && placement.params.tipAngle === undefined,
  );
  const blind = placement.params.tipAngle === undefined ? [] : optionalFaces;
  return {
    open: [...openFaces(placement), ...through].filter(unstated),
    closed: [...closedFaces(placement), ...blind].filter((face) => unstated(face) && !isOptionalWall(placement, face)),
  };
}

const isChecked = (constraint: StatedConstraint): constraint is CheckedConstraint =>
  ["dimension", "algebraic", "semantic"].includes(constraint.type);

/** The dimension, algebraic and semantic constraints that are stated by name. */
export function checkedConstraints({
  feature,
  class: cls,
}: Declaration): { name: string; ofClass: boolean; constraint: CheckedConstraint }[] {
  return [
    ...Object.entries(cls.constraints).map(([name, constraint]) => ({ name, ofClass: true, constraint })),
    ...Object.entries(feature.constraints ?? {}).flatMap(([name, constraint]) =>
      isChecked(constraint) ? [{ name, ofClass: false, constraint }] : [],
    ),
  ];
}

export function constraintsOf(declaration: Declaration, placement: Placement): Constraint[] {
  const { class: cls, feature } = declaration;
  const { open, closed } = semanticsOf(declaration, placement);
  const all = (type: Constraint["type"], group: string, names: readonly string[], ofClass = false): Constraint[] =>
    names.map((name) => ({ type, key: `${group}.${name}`, ofClass }));
  const namesOf = <T>(
    record: Readonly<Record<string, T>> | undefined,
    test: (value: T) => boolean = () => true,
  ): string[] => Object.entries(record ?? {}).flatMap(([name, value]) => (test(value) ? [name] : []));
  const parameters = Object.fromEntries(cls.shape.parameters.map((parameter) => [parameter.name, parameter]));
  return [
    ...all("attach", "attach", namesOf(feature.attach)),
    ...all("attach", "edge", namesOf({ ...feature.edge })),
    ...all("geometric", "position", namesOf(feature.position)),
    ...all(
      "geometric",
      "constraints",
      namesOf(feature.constraints, (each) => !isChecked(each)),
    ),
    ...all(
      "dimension",
      "parameters",
      namesOf(parameters, ({ min }) => min !== undefined),
      true,
    ),
    ...all(
      "algebraic",
      "parameters",
      namesOf(parameters, ({ derived }) => derived !== undefined),
      true,
    ),
    ...all(
      "algebraic",
      "params",
      namesOf(feature.params, (value) => parseValue(value).references.length > 0),
    ),
    ...all("semantic", "open", open, true),
    ...all("semantic", "closed", closed, true),
    ...checkedConstraints(declaration).map(({ name, ofClass, constraint }) => ({
      type: constraint.type,
      key: `constraints.${name}`,
      ofClass,
    })),
    ...(["forbid", "allow"] as const).flatMap((key) => [
      ...all("interaction", key, cls[key], true),
      ...all("interaction", key, feature[key] ?? []),
    ]),
  ];
}
