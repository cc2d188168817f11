// Finds the sets of spline faces that wind about one axis with one lead. Their edges tell: those are helices.
import {
  areaOf,
  axisOrNormalOf,
  coaxial,
  cross,
  DisjointSets,
  distinct,
  type Frame,
  frameOf,
  groupBy,
  isRevolved,
  item,
  lineAlong,
  type MeshSolid,
  maxBy,
  norm,
  parallel,
  reject,
  subtract,
  sum,
  type Vec3,
} from "@manyview/geometry";
import { type Border, splineBordersOf } from "./face-borders.ts";
import { axisThrough, HELIX_TOLERANCE, type Helix, helicesAlong, polarRun } from "./helix.ts";

export type Range = readonly [low: number, high: number];

/** Faces are given by their indices. */
export interface HelicalFaces extends Helix {
  /** Its z is the axis. */
  readonly frame: Frame;
  /** The splines: flanks, and perhaps roots, crests and run-outs. */
  readonly splines: readonly number[];
  /** The simple faces that meet the splines in a helix: crests and roots. */
  readonly lands: readonly number[];
  /** The other simple faces that they meet, such as ends, chamfers and cross holes. */
  readonly neighbours: readonly number[];
  readonly radii: Range;
  readonly levels: Range;
}

interface HelicalEdge extends Helix {
  readonly frame: Frame;
  readonly border: Border;
}

/** Helices of one thread agree on their lead within this fraction, even if they are short. */
const LEAD_TOLERANCE = 0.03;

/** A sculpted face may have hundreds of neighbours. A thread has a few, so no more axes than this are tried. */
const MAX_AXES = 16;

/** In radians. Axes that were fitted to splines are this nearly parallel. */
const MAX_TILT = 1e-3;

export const rangeOf = (values: readonly number[]): Range => [
  values.reduce((a, b) => Math.min(a, b), Infinity),
  values.reduce((a, b) => Math.max(a, b), -Infinity),
];

const gapBetween = (a: Range, b: Range): number => Math.max(a[0] - b[1], b[0] - a[1]);

export const isOnAxis = ({ origin, axes }: Frame, point: Vec3, direction: Vec3): boolean =>
  norm(cross(axes[2], direction)) < MAX_TILT && norm(reject(subtract(point, origin), axes[2])) < HELIX_TOLERANCE;

const sameAxis = (a: Frame, b: Frame): boolean => isOnAxis(a, b.origin, b.axes[2]);

/**
 * The axes of some faces, with the best supported first. A spline that was read as a cylinder has an axis with a small
 * error, which no other face shares.
 */
function axesOf({ points, faces }: MeshSolid, chosen: Iterable<number>): Frame[] {
  const round = [...chosen].flatMap((face) => {
    const { surface, triangles } = item(faces, face);
    const area = sum(triangles, (corners) => areaOf(corners.map((index) => item(points, index))));
    return isRevolved(surface) ? [{ surface, area }] : [];
  });
  return distinct(round, (a, b) => coaxial(a.surface, b.surface))
    .map(({ surface }) => ({ surface, area: sum(round, (each) => (coaxial(each.surface, surface) ? each.area : 0)) }))
    .sort((a, b) => b.area - a.area)
    .map(({ surface }) => frameOf(surface.point, lineAlong(surface.axis)));
}

export const cornersOfFaces = ({ points, faces }: MeshSolid, chosen: readonly number[]): Vec3[] =>
  [...new Set(chosen.flatMap((face) => item(faces, face).triangles.flat()))].map((index) => item(points, index));

/** The helical ones among the borders of some connected splines. */
function helicalEdgesAmong(solid: MeshSolid, borders: readonly Border[]): HelicalEdge[] {
  const pointsOf = (border: Border): Vec3[] => border.points.map((index) => item(solid.points, index));
  const about = (frame: Frame): HelicalEdge[] =>
    borders.flatMap((border) => helicesAlong(frame, pointsOf(border)).map((helix) => ({ ...helix, frame, border })));
  const best = (frames: readonly Frame[]): HelicalEdge[] =>
    maxBy(distinct(frames, sameAxis).slice(0, MAX_AXES).map(about), (edges) => sum(edges, ({ sweep }) => sweep)) ?? [];
  const around = [...new Set(borders.flatMap(({ faces }) => faces))];
  const found = best(axesOf(solid, around));
  if (found.length > 0) return found;

  // With no round face beside it, a thread's end gives the direction of its axis, and a long edge gives the place.
  const directions = distinct(
    around.flatMap((face) => [axisOrNormalOf(item(solid.faces, face).surface)].filter((each) => !!each)),
    parallel,
  );
  const longest = borders.toSorted((a, b) => b.points.length - a.points.length).slice(0, MAX_AXES);
  const fitted = best(
    directions.slice(0, MAX_AXES).flatMap((direction) =>
      longest.flatMap((border) => {
        const frame = axisThrough(pointsOf(border), lineAlong(direction));
        return frame && helicesAlong(frame, pointsOf(border)).length > 0 ? frame : [];
      }),
    ),
  );
  const [first] = fitted;
  const exact = first && axesOf(solid, solid.faces.keys()).find((each) => sameAxis(first.frame, each));
  return exact ? about(exact) : fitted;
}

function helicalFacesFrom(solid: MeshSolid, edges: readonly HelicalEdge[], borders: readonly Border[]): HelicalFaces {
  const isSpline = (face: number): boolean => item(solid.faces, face).surface.kind === "free";
  const weight = sum(edges, ({ sweep }) => sweep ** 2);
  const mean = (key: "lead" | "taper"): number => sum(edges, (edge) => edge[key] * edge.sweep ** 2) / weight;
  const { frame } = maxBy(edges, ({ sweep }) => sweep) ?? item(edges, 0);
  const rangeAbout = (faces: readonly number[], key: "radius" | "z"): Range =>
    rangeOf(polarRun(frame, cornersOfFaces(solid, faces)).map((each) => each[key]));
  const beside = (faces: readonly number[]): number[] => {
    const own = new Set(faces);
    const touching = borders.filter((border) => border.faces.some((face) => own.has(face)));
    return [...new Set(touching.flatMap((border) => border.faces))].filter((face) => !own.has(face));
  };
  const helical = [...new Set(edges.flatMap(({ border }) => border.faces))];
  const [flanks, lands] = [helical.filter(isSpline), helical.filter((face) => !isSpline(face))];
  const radii = rangeAbout(flanks, "radius");
  // A run-out has no helical edge, but it stays between the crest and the root.
  const runOuts = beside(flanks).filter((face) => {
    const own = isSpline(face) && rangeAbout([face], "radius");
    return own && own[0] > radii[0] - HELIX_TOLERANCE && own[1] < radii[1] + HELIX_TOLERANCE;
  });
  const splines = [...flanks, ...runOuts];
  return {
    frame,
    lead: mean("lead"),
    taper: mean("taper"),
    sweep: sum(edges, ({ sweep }) => sweep),
    splines,
    lands,
    neighbours: beside(splines).filter((face) => !isSpline(face) && !lands.includes(face)),
    radii,
    levels: rangeAbout(splines, "z"),
  };
}

/** Whether two sets are pieces of one thread, such as its two flanks. */
const belongTogether = (a: HelicalFaces, b: HelicalFaces, levelsOfB: Range): boolean =>
  Math.abs(a.lead / b.lead - 1) < LEAD_TOLERANCE &&
  gapBetween(a.radii, b.radii) < HELIX_TOLERANCE &&
  gapBetween(a.levels, levelsOfB) < Math.abs(a.lead);

export function helicalFacesOf(solid: MeshSolid): HelicalFaces[] {
  const borders = splineBordersOf(solid);
  const isSpline = (face: number): boolean => item(solid.faces, face).surface.kind === "free";
  const connected = new DisjointSets(solid.faces.length);
  for (const { faces } of borders) if (faces.every(isSpline)) connected.join(...faces);
  const pieces = [...groupBy(borders, ({ faces: [a, b] }) => connected.find(isSpline(a) ? a : b)).values()].flatMap(
    (own) => {
      const all = helicalEdgesAmong(solid, own);
      const agreeing = (edge: Helix): HelicalEdge[] =>
        all.filter(({ lead }) => Math.abs(lead / edge.lead - 1) < LEAD_TOLERANCE);
      const edges = maxBy(all.map(agreeing), (each) => sum(each, ({ sweep }) => sweep));
      return edges ? [{ edges, borders: own, found: helicalFacesFrom(solid, edges, own) }] : [];
    },
  );

  const threads = new DisjointSets(pieces.length);
  for (const [i, { found: a }] of pieces.entries())
    for (const [j, { found: b }] of pieces.slice(0, i).entries()) {
      if (!sameAxis(a.frame, b.frame)) continue;
      const { z } = item(polarRun(a.frame, [b.frame.origin]), 0);
      if (belongTogether(a, b, [b.levels[0] + z, b.levels[1] + z])) threads.join(i, j);
    }
  return threads.groups(pieces).map((group) =>
    helicalFacesFrom(
      solid,
      group.flatMap(({ edges }) => edges),
      group.flatMap((piece) => piece.borders),
    ),
  );
}
