// OpenCascade's mesher sometimes gives a valid face no triangles. Such a face is meshed here, in its surface's (u, v).
// Its edges keep the points that its neighbours have, so the solid stays closed.
import {
  distance,
  distanceToSegment,
  getOrCreate,
  item,
  maxBy,
  ROUNDING_ERROR,
  sum,
  type Triangle,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";
import type { TopoDS_Edge, TopoDS_Face } from "replicad-opencascadejs";
import { edgeKey, edgesAround } from "../boundary/boundary.ts";
import { triangulated } from "../boundary/triangulate.ts";
import { type Chain, type FaceMesh, numbersTo } from "./face-mesh.ts";
import { type OpenCascadeScope, readAndFree, ShapeMap } from "./open-cascade.ts";

export interface Fineness {
  /** How far a triangle may lie from its surface, in mm. */
  readonly chord: number;
  /** The largest angle of an arc that one facet may span. */
  readonly angle: number;
}

type PointAt = (place: Vec2) => Vec3;

/** Each round halves what is too coarse, so a side can get up to 4,096 facets. */
const MAX_ROUNDS = 12;

/** Refining stops here, so that a damaged face cannot take minutes. */
const MAX_NODES = 50_000;

/** An edge starts with this many pieces, so that neither a closed nor an S-shaped one is taken as straight. */
const FIRST_PIECES = 4;

/** In radians. An edge that is a single point, such as a sphere's pole, gets a node at least this often. */
const POLE_STEP = Math.PI / 16;

const midway = (a: Vec2, b: Vec2): Vec2 => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

/** Whether a straight piece strays too far from the curve that has `middle` halfway along it. */
function isCoarse(from: Vec3, middle: Vec3, to: Vec3, { chord, angle }: Fineness): boolean {
  const sag = distanceToSegment(from, to, middle);
  return sag > Math.min(chord, (distance(from, to) / 2) * Math.tan(angle / 4)) + ROUNDING_ERROR;
}

/** Parameters that divide a curve finely enough. */
function divided(pointAt: (t: number) => Vec3, first: number, last: number, pieces: number, fineness: Fineness) {
  const split = (from: number, to: number, round: number): number[] => {
    const middle = (from + to) / 2;
    return round < MAX_ROUNDS && isCoarse(pointAt(from), pointAt(middle), pointAt(to), fineness)
      ? [...split(from, middle, round + 1), ...split(middle, to, round + 1)]
      : [to];
  };
  const at = (piece: number): number => first + ((last - first) * piece) / pieces;
  return [first, ...numbersTo(pieces).flatMap((piece) => split(at(piece - 1), at(piece), 0))];
}

interface Side {
  readonly edge: TopoDS_Edge;
  readonly parameters: number[];
  readonly places: readonly Vec2[];
}

/** Factors for u and v that make lengths in (u, v) roughly those on the surface. Triangles are then well shaped. */
function scalesOf(pointAt: PointAt, places: readonly Vec2[]): Vec2 {
  const rangeOf = (axis: 0 | 1): Vec2 => [
    places.reduce((least, place) => Math.min(least, place[axis]), Infinity),
    places.reduce((most, place) => Math.max(most, place[axis]), -Infinity),
  ];
  const [[u0, u1], [v0, v1]] = [rangeOf(0), rangeOf(1)];
  const steps = numbersTo(2 * FIRST_PIECES);
  const lengthOf = (placeAt: (share: number) => Vec2): number =>
    sum(steps, (step) => distance(pointAt(placeAt((step - 1) / steps.length)), pointAt(placeAt(step / steps.length))));
  return [
    lengthOf((share) => [u0 + share * (u1 - u0), (v0 + v1) / 2]) / (u1 - u0),
    lengthOf((share) => [(u0 + u1) / 2, v0 + share * (v1 - v0)]) / (v1 - v0),
  ];
}

/** Numbers the places of all sides. Where one side ends, the one that starts nearest goes on from the same node. */
function outlineOf(sides: readonly Side[], scaled: (place: Vec2) => Vec2): { places: Vec2[]; chains: Chain[] } {
  const places: Vec2[] = [];
  const runs = sides.map(({ edge, parameters, places: own }) => {
    const isBackward = edge.Orientation() === "TopAbs_REVERSED";
    const ordered = isBackward ? own.toReversed() : own;
    const nodes = ordered.slice(0, -1).map((place) => places.push(place) - 1);
    return { edge, parameters, isBackward, nodes, end: scaled(item(ordered, ordered.length - 1)) };
  });
  const starts = new Set(runs.map(({ nodes }) => item(nodes, 0)));
  const chains = runs.map(({ edge, parameters, isBackward, nodes, end }): Chain => {
    const gapTo = ([u, v]: Vec2): number => Math.hypot(u - end[0], v - end[1]);
    const next = maxBy(starts, (node) => -gapTo(scaled(item(places, node)))) ?? item(nodes, 0);
    starts.delete(next);
    return { edge, nodes: isBackward ? [...nodes, next].reverse() : [...nodes, next], parameters: () => parameters };
  });
  return { places, chains };
}

type Edge = [from: number, to: number];

const keyOf = (edge: Edge): number => edgeKey(Math.min(...edge), Math.max(...edge));

/** The edges to halve: in each triangle, the longest inner one that is too far from the surface. */
function coarseEdges(triangles: readonly Triangle[], points: readonly Vec3[], sags: (edge: Edge) => boolean): Edge[] {
  const used = new Set(triangles.flatMap(edgesAround).map(([from, to]) => edgeKey(from, to)));
  const chosen = new Map<number, Edge>();
  for (const triangle of triangles) {
    const coarse = edgesAround(triangle).filter((edge) => used.has(edgeKey(edge[1], edge[0])) && sags(edge));
    const edge = maxBy(coarse, ([from, to]) => distance(item(points, from), item(points, to)));
    if (edge) chosen.set(keyOf(edge), edge);
  }
  return [...chosen.values()];
}

function meshWithin(sides: readonly Side[], pointAt: PointAt, chord: number): Omit<FaceMesh, "face"> | undefined {
  const scales = scalesOf(
    pointAt,
    sides.flatMap(({ places }) => places),
  );
  if (!scales.every((each) => each > 0 && Number.isFinite(each))) return undefined;
  const scaled = ([u, v]: Vec2): Vec2 => [u * scales[0], v * scales[1]];
  const { places, chains } = outlineOf(sides, scaled);
  const outline = chains.flatMap(({ nodes }) => nodes.slice(1).map((node, i) => [item(nodes, i), node] as const));
  const points = places.map(pointAt);
  const middleOf = ([from, to]: Edge): Vec2 => midway(item(places, from), item(places, to));
  // Most edges outlast a round, and a point of the surface is slow to get.
  const judged = new Map<number, boolean>();
  const sags = (edge: Edge): boolean =>
    getOrCreate(
      judged,
      keyOf(edge),
      () => distanceToSegment(item(points, edge[0]), item(points, edge[1]), pointAt(middleOf(edge))) > chord,
    );
  for (let round = 0; round < 2 * MAX_ROUNDS && places.length < MAX_NODES; round++) {
    const triangles = triangulated(places.map(scaled), outline);
    if (!triangles) return undefined;
    const added = coarseEdges(triangles, points, sags).map(middleOf);
    if (added.length === 0) return { points, triangles, chains, placeOf: (node) => item(places, node) };
    for (const place of added) {
      places.push(place);
      points.push(pointAt(place));
    }
  }
  return undefined;
}

/** A face whose outline crosses itself gets no mesh here either. */
export function meshesOfSkipped(
  scope: OpenCascadeScope,
  skipped: readonly TopoDS_Face[],
  meshed: readonly FaceMesh[],
  fineness: Fineness,
): FaceMesh[] {
  if (skipped.length === 0) return [];
  const { oc } = scope;
  const divisions = new ShapeMap<() => number[]>(scope);
  for (const { edge, parameters } of meshed.flatMap(({ chains }) => chains)) divisions.getOrSet(edge, parameters);

  return skipped.flatMap((face) => {
    const surface = scope.own(new oc.BRepAdaptor_Surface(face, false));
    const pointAt: PointAt = ([u, v]) => readAndFree(surface.Value(u, v));
    const sides = scope.subShapes(face, "EDGE").map((shape): Side => {
      const edge = scope.own(oc.TopoDS.Edge(shape));
      const curve = scope.own(new oc.BRepAdaptor_Curve2d(edge, face));
      const placeAt = (t: number): Vec2 => {
        const place = scope.own(curve.Value(t));
        return [place.X(), place.Y()];
      };
      const [first, last] = [curve.FirstParameter(), curve.LastParameter()];
      const pieces = oc.BRep_Tool.Degenerated(edge) ? Math.ceil((last - first) / POLE_STEP) : FIRST_PIECES;
      const own = divided((t) => pointAt(placeAt(t)), first, last, Math.min(pieces, 2 ** MAX_ROUNDS), fineness);
      const parameters = divisions.getOrSet(edge, () => own)();
      return { edge, parameters, places: parameters.map(placeAt) };
    });
    const mesh = sides.length > 0 ? meshWithin(sides, pointAt, fineness.chord) : undefined;
    return mesh ? [{ face, ...mesh }] : [];
  });
}
