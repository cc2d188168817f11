// What chamfers and fillets share. On a convex edge they are cuts, and in a concave one additions.

import {
  BlendFailure,
  type BlendPiece,
  type BlendSize,
  blendCurveOf,
  blendEdges,
  blendProfileOf,
  type Curve,
  composed,
  type Extent,
  extentOf,
  groupBy,
  item,
  lineThrough,
  primitiveError,
  type SweptPrimitive,
  type Vec2,
  WORLD,
} from "@manyview/geometry";
import { edgeNamesOf, featureOf, splitFaceReference } from "@manyview/part";
import { formatMeasure } from "../../dimensions.ts";
import type { Parameter, Placement, Resolved, ShapeType, SolveContext, Violation } from "../../feature-class.ts";
import { type StoredExtent, sweptPrimitiveOf } from "../../shape-geometry.ts";
import { ifPlaceable, ownersOf, Unplaceable } from "../../unplaceable.ts";
import { blendDimensionLine } from "./blend-dimension.ts";
import { largestBelow } from "./largest-size.ts";
import { type NamedEdges, namedEdges, namesEveryInstance } from "./named-edges.ts";
import { edgeOf, isSingleEdge } from "./single-edge.ts";

type Params = Placement["params"];

/** The size of a blend, from its parameters. */
type SizeOf = (params: Params) => BlendSize;

/** A blend that cannot be made at any size does not count as too large. */
function fits({ solid, edges }: NamedEdges, size: BlendSize): boolean {
  const result = blendEdges(solid, edges, size);
  return !(result instanceof BlendFailure) || result.reason !== undefined;
}

const NO_SIZE_FITS = { message: "No size fits on all of its faces. Leave out the edges that run into each other." };

/** Undefined if it fits. Otherwise it has the first parameter that can be made small enough, if any can. */
export function oversize(
  named: NamedEdges,
  params: Params,
  sizeOf: SizeOf,
): (Partial<Violation> & { message: string }) | undefined {
  if (fits(named, sizeOf(params))) return undefined;
  for (const [parameter, value] of Object.entries(params)) {
    const limit = largestBelow(value, (each) => fits(named, sizeOf({ ...params, [parameter]: each })));
    if (limit !== undefined)
      return {
        parameter,
        limit,
        message: `Its ${parameter} is ${formatMeasure(value)}, which is too large for its faces. The largest that fits is ${formatMeasure(limit)}.`,
      };
  }
  return NO_SIZE_FITS;
}

function paramsOf(context: SolveContext): Params {
  return Object.fromEntries(
    context.class.shape.parameters.flatMap(({ name }) => {
      const value = context.parameter(name);
      return value === undefined ? [] : [[name, value]];
    }),
  );
}

function tooLarge(
  { parameter, limit, message }: Partial<Violation> & { message: string },
  params: Params,
): Unplaceable {
  return new Unplaceable("dimension", message, {
    keys: (parameter ? [parameter] : Object.keys(params)).map((name) => `params.${name}`),
    limit,
  });
}

function onSingleEdge(context: SolveContext, sizeOf: SizeOf): Resolved {
  const [edge, params] = [edgeOf(context), paramsOf(context)];
  const side = (leg: Vec2): { curve: Curve; leg: Vec2 } => ({
    curve: lineThrough(edge.corner, [leg[1], -leg[0]]),
    leg,
  });
  const corner = { corner: edge.corner, sides: [side(edge.directions[0]), side(edge.directions[1])] as const };
  const curve = blendCurveOf(corner, sizeOf(params));
  const solid: SweptPrimitive | undefined = curve && {
    ...edge.sweep,
    ...(edge.sweep.kind === "prism" && { ends: ["start", "end"] }),
    frame: WORLD,
    profile: blendProfileOf(corner, curve),
  };
  const fault = solid && primitiveError(solid);
  if (solid && !fault) return { frame: edge.frame, nature: edge.convex ? "subtractive" : "additive", geometry: solid };
  const named = ifPlaceable(() => namedEdges(context.surroundings, edgeNamesOf(context.feature), "edge"));
  throw tooLarge(
    (named && oversize(named, params, sizeOf)) ?? { message: `It is too large for its edge: ${fault}.` },
    params,
  );
}

function extentOver(pieces: readonly BlendPiece[]): StoredExtent {
  const outsideOf = ({ trims, opposed }: BlendPiece): SweptPrimitive[] => [
    ...trims.map(({ solid }) => solid),
    ...opposed,
  ];
  const primitives = [...new Set([...pieces.flatMap(({ inside }) => inside), ...pieces.flatMap(outsideOf)])];
  const indices = (some: readonly SweptPrimitive[]): number[] => some.map((each) => primitives.indexOf(each));
  return {
    primitives,
    terms: pieces.map((piece) => ({ inside: indices(piece.inside), outside: indices(outsideOf(piece)) })),
  };
}

/** A blend has an instance for each instance of a pattern that it follows. Its cuts and its additions are apart too. */
function onEdges(context: SolveContext, sizeOf: SizeOf): Resolved {
  const { feature, surroundings } = context;
  const [pairs, key, params] = [edgeNamesOf(feature), feature.edges ? "edges" : "edge", paramsOf(context)];
  const named = namedEdges(surroundings, pairs, key, feature.after);
  const pieces = blendEdges(named.solid, named.edges, sizeOf(params));
  if (pieces instanceof BlendFailure)
    throw pieces.reason
      ? new Unplaceable("dimension", pieces.reason, { keys: [key] })
      : tooLarge(oversize(named, params, sizeOf) ?? NO_SIZE_FITS, params);
  const followed = pairs
    .flat()
    .filter(namesEveryInstance)
    .flatMap((reference) => ownersOf(reference));
  const indexOf = ({ edge }: BlendPiece): string[] => {
    const hosts = edge.sides.map(({ face }) => splitFaceReference(face).feature);
    const instance = hosts.find((id) => id !== featureOf(id) && followed.includes(featureOf(id)));
    return instance ? [instance.slice(featureOf(instance).length + 1, -1)] : [];
  };
  const parts = [...groupBy(pieces, (piece) => indexOf(piece).join())].flatMap(([index, own]) => {
    const natures = [true, false]
      .map((convex) => own.filter(({ edge }) => edge.convex === convex))
      .filter((some) => some.length > 0);
    return natures.map((some, rank) => ({
      index: [...(index ? [index] : []), ...(rank > 0 ? ["concave"] : [])],
      nature: item(some, 0).edge.convex ? ("subtractive" as const) : ("additive" as const),
      geometry: extentOver(some),
    }));
  });
  return { ...item(parts, 0), frame: WORLD, parts };
}

function extent({ frame, geometry }: Placement): Extent {
  const { primitives, terms } = geometry && "terms" in geometry ? geometry : extentOf(sweptPrimitiveOf({ geometry }));
  return {
    terms,
    primitives: primitives.flatMap((each) =>
      each.kind === "mesh" ? [] : [{ ...each, frame: composed(frame, each.frame) }],
    ),
  };
}

export function blendGeometry(
  parameters: Parameter[],
  sizeOf: SizeOf,
): Pick<ShapeType, "parameters" | "spans" | "faces" | "source" | "resolve" | "extent" | "dimensionLine" | "blendSize"> {
  return {
    parameters,
    spans: {},
    faces: ["face", "first", "second"],
    source: "edge",
    blendSize: sizeOf,
    resolve: (context) =>
      (isSingleEdge(context.feature, context.surroundings) ? onSingleEdge : onEdges)(context, sizeOf),
    extent,
    dimensionLine: (placement, name) =>
      blendDimensionLine(
        extent({ ...placement, frame: WORLD }).primitives,
        "face",
        name === "distance2" ? "second" : "first",
      ),
  };
}
