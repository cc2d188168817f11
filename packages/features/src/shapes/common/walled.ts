// A prism whose walls may have a draft, and may meet its floor in a radius. Boxes and profiles are such prisms.

import {
  BlendFailure,
  type BlendPiece,
  blendEdges,
  boundedFacesOf,
  boundsOverlap,
  CHORD_TOLERANCE,
  composed,
  DEGREE,
  distance,
  ExactSolid,
  type Extent,
  edgesBetween,
  exactBounds,
  groupBySurface,
  HIDDEN_FACE,
  item,
  keepsWalls,
  offsetProfile,
  type Primitive,
  RESOLUTION,
  type SweptPrimitive,
  type Term,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import { formatMeasure } from "../../dimensions.ts";
import { type LocalDimension, type Placement, paramOf, type ShapeType } from "../../feature-class.ts";
import { isOpen, openFaces } from "../../placement.ts";
import { blendDimensionLine } from "./blend-dimension.ts";

import { largestBelow } from "./largest-size.ts";
import { fromRound } from "./parameters.ts";

/** The round face between the floor and the walls. */
export const FLOOR_RADIUS_FACE = "floor-radius";

/** Gives the shape without its draft and floor radius: one prism, less a prism for each island. */
type PlainExtent = (placement: Placement) => Extent;

/** The open walls stay upright, so that they still lie on the faces that they are attached to. */
function drafted(placement: Placement, { primitives, terms }: Extent, degrees: number): Extent | undefined {
  const narrowsUp = placement.class.nature === "additive";
  const open = openFaces(placement);
  const tapered = primitives.flatMap((prism, index) => {
    if (prism.kind !== "prism") return [];
    const { profile, bottom, top } = prism;
    const growth = (index === 0 ? -1 : 1) * (top - bottom) * Math.tan(degrees * DEGREE);
    const far = offsetProfile(
      profile,
      profile.map(({ face }) => (open.includes(face) ? 0 : growth)),
    );
    if (!far || !keepsWalls(profile, far)) return [];
    return [{ ...prism, profile: narrowsUp ? profile : far, topProfile: narrowsUp ? far : profile }];
  });
  return tapered.length === primitives.length ? { primitives: tapered, terms } : undefined;
}

const renamed = (solid: SweptPrimitive): SweptPrimitive => ({
  ...solid,
  profile: solid.profile.map((segment) => ({
    ...segment,
    face: segment.face === "face" ? FLOOR_RADIUS_FACE : HIDDEN_FACE,
  })),
});

/**
 * An extent less some pieces. What a trim takes off a piece stays, so there is a further term for each set of trims
 * that may overlap.
 */
function lessPieces({ primitives: own, terms }: Extent, pieces: readonly BlendPiece[]): Extent {
  const [{ inside, outside }, primitives] = [item(terms, 0), [...own]];
  const numbered = (solid: SweptPrimitive): number => primitives.push(renamed(solid)) - 1;
  const fillets = pieces.map((piece) => numbered(item(piece.inside, 0)));
  const trims = pieces.flatMap((piece, index) =>
    piece.trims.map(({ solid, vertex }) => ({ solids: [item(fillets, index), numbered(solid)], vertex })),
  );
  const bounds = primitives.map(exactBounds);
  const overlap = (a: readonly number[], b: readonly number[]): boolean =>
    a.every((p) => b.every((q) => boundsOverlap(item(bounds, p), item(bounds, q), -RESOLUTION)));
  const sets: (typeof trims)[] = [[]];
  for (const trim of trims) {
    // Two trims at one vertex lie on opposite sides of its mitre.
    const mayShare = ({ solids, vertex }: typeof trim): boolean =>
      solids[0] !== trim.solids[0] && distance(vertex, trim.vertex) > CHORD_TOLERANCE && overlap(solids, trim.solids);
    sets.push(...sets.filter((set) => set.every(mayShare)).map((set) => [...set, trim]));
  }
  const termOf = (solids: number[]): Term => ({
    inside: [...inside, ...solids],
    outside: [...outside, ...fillets].filter((each) => !solids.includes(each) && overlap([each], solids)),
  });
  return { primitives, terms: sets.map((set) => termOf(set.flatMap(({ solids }) => solids))) };
}

function rounded(placement: Placement, extent: Extent, radius: number): Extent | BlendFailure {
  const solid = new ExactSolid([{ extent, additive: false }], true);
  const faces = extent.primitives.flatMap(boundedFacesOf);
  const [floor] = groupBySurface(faces.filter(({ name }) => name === "bottom"));
  const walls = groupBySurface(
    faces.filter(({ name }) => name !== "bottom" && name !== "top" && !isOpen(placement, name)),
  );
  const edges = walls.flatMap((wall) => (floor && edgesBetween(solid, floor, wall)) ?? []);
  // What overruns an end into the space around the cut takes nothing from it.
  const pieces = blendEdges(solid, edges, { radius }, (point) => solid.isMaterial(point));
  return pieces instanceof BlendFailure ? pieces : lessPieces(extent, pieces);
}

function refined(placement: Placement, plain: PlainExtent): Extent | "draft" | "floorRadius" | BlendFailure {
  const { draft = 0, floorRadius = 0 } = placement.params;
  const upright = plain({ ...placement, frame: WORLD });
  const tapered = draft > 0 ? drafted(placement, upright, draft) : upright;
  if (!tapered) return "draft";
  const result = floorRadius < RESOLUTION ? tapered : rounded(placement, tapered, floorRadius);
  return result instanceof BlendFailure && !result.reason ? "floorRadius" : result;
}

const isExtent = (result: ReturnType<typeof refined>): result is Extent =>
  typeof result === "object" && "terms" in result;

/** By a placement's parameters, which all instances of a pattern share. */
const known = new WeakMap<object, { placement: Placement; result: ReturnType<typeof refined> }>();

/** Up the corner at which the first closed wall starts, from the face that the feature stands on. */
function draftLine(placement: Placement, prism: Primitive): LocalDimension | undefined {
  if (prism.kind !== "prism" || !prism.topProfile) return undefined;
  const index = Math.max(
    0,
    prism.profile.findIndex(({ face }) => !isOpen(placement, face)),
  );
  const low: Vec3 = [...item(prism.profile, index).from, prism.bottom];
  const high: Vec3 = [...item(prism.topProfile, index).from, prism.top];
  return placement.class.nature === "additive" ? { from: low, to: high } : { from: high, to: low };
}

export function walled(plain: PlainExtent): Pick<ShapeType, "extent" | "violation" | "fit" | "dimensionLine"> {
  const resultOf = (placement: Placement): ReturnType<typeof refined> | undefined => {
    if (!placement.params.draft && !placement.params.floorRadius) return undefined;
    const held = known.get(placement.params);
    if (held && held.placement.class === placement.class && held.placement.geometry === placement.geometry)
      return held.result;
    const result = refined(placement, plain);
    known.set(placement.params, { placement, result });
    return result;
  };
  return {
    extent(placement) {
      const result = resultOf(placement);
      // Sizes that do not fit are a violation, so no feature has them. Following may pass through them.
      if (!result || !isExtent(result)) return plain(placement);
      return {
        ...result,
        primitives: result.primitives.map((each) => ({ ...each, frame: composed(placement.frame, each.frame) })),
      };
    },
    violation(placement) {
      const result = resultOf(placement);
      if (!result || isExtent(result)) return undefined;
      if (result instanceof BlendFailure) return { parameter: "floorRadius", limit: 0, message: result.message };
      const [parameter, value] = [result, paramOf(placement, result)];
      const fits = (size: number): boolean =>
        refined(
          {
            ...placement,
            params: { ...placement.params, ...(parameter === "draft" && { floorRadius: 0 }), [parameter]: size },
          },
          plain,
        ) !== parameter;
      const [limit = 0, measure] = [largestBelow(value, fits), parameter === "draft" ? "angle" : "length"] as const;
      const message = `Its ${parameter} is ${formatMeasure(value, measure)}, which is too large for its ${parameter === "draft" ? "walls" : "floor and walls"}. The largest that fits is ${formatMeasure(limit, measure)}.`;
      return { parameter, limit, message };
    },
    fit: (_, face, target) => (face === FLOOR_RADIUS_FACE ? fromRound("floorRadius", target) : undefined),
    dimensionLine(placement, name) {
      const result = resultOf(placement);
      if (!result || !isExtent(result)) return undefined;
      if (name === "floorRadius") return blendDimensionLine(result.primitives, FLOOR_RADIUS_FACE);
      return name === "draft" ? draftLine(placement, item(result.primitives, 0)) : undefined;
    },
  };
}
