// The constraints on a feature, from its class and from its author, as one list.
import { parseValue } from "@manyview/part";
import type { Declaration } from "./declaration.ts";
import type { Interval } from "./feature-class.ts";

export type Constraint =
  | { readonly type: "attach"; readonly face: string; readonly to: string }
  | { readonly type: "geometric"; readonly key: string; readonly to: string }
  | { readonly type: "dimension"; readonly parameter: string; readonly interval: Interval }
  | { readonly type: "algebraic"; readonly parameter: string; readonly expression: string }
  | { readonly type: "semantic"; readonly face: string; readonly onBoundary: boolean }
  | { readonly type: "interaction"; readonly kind: string; readonly allowed: boolean };

export function constraintsOf(declaration: Declaration | undefined): Constraint[] {
  if (!declaration) return [];
  const { class: cls, feature } = declaration;
  return [
    ...Object.entries(feature.attach ?? {}).map(([face, to]): Constraint => ({ type: "attach", face, to })),
    ...Object.entries(feature.position ?? {}).map(
      ([axis, { from }]): Constraint => ({ type: "geometric", key: `position.${axis}`, to: from }),
    ),
    ...cls.shape.parameters.map(
      ({ name, min, max }): Constraint => ({ type: "dimension", parameter: name, interval: { min, max } }),
    ),
    ...Object.entries(feature.params)
      .filter(([, value]) => parseValue(value).references.length > 0)
      .map(([parameter, value]): Constraint => ({ type: "algebraic", parameter, expression: String(value) })),
    ...[...cls.closed, ...cls.open].map(
      (face): Constraint => ({ type: "semantic", face, onBoundary: cls.closed.includes(face) }),
    ),
    ...(feature.forbid ?? []).map((kind): Constraint => ({ type: "interaction", kind, allowed: false })),
    ...(feature.allow ?? []).map((kind): Constraint => ({ type: "interaction", kind, allowed: true })),
  ];
}
