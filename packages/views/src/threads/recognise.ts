// Recognises the threads that an imported solid has as helical faces, and measures them.

import type { MeasuredThread } from "@manyview/features";
import {
  areaVector,
  centreOf,
  DEGREE,
  dot,
  isMirrored,
  item,
  type Mesh,
  type MeshSolid,
  meshFaces,
  norm,
  reject,
  roundTo,
  subtract,
  sum,
  TURN,
  toWorld,
  unit,
  type Vec3,
} from "@manyview/geometry";
import { cornersOfFaces, type HelicalFaces, helicalFacesOf, type Range, rangeOf } from "./helical-faces.ts";
import { HELIX_TOLERANCE, polarRun } from "./helix.ts";

export interface ModelledThread extends MeasuredThread {
  /** The imported solid, placed in the world. */
  readonly solid: MeshSolid;
  readonly faces: HelicalFaces;
  /** Of the hole or the round before it was threaded. */
  readonly crestRadius: number;
  /** Where along the axis the thread has its full depth. */
  readonly fullLevels: Range;
}

/** The depth of a thread, in pitches. A shallower helix is an oil groove, and a deeper one is an auger or a flute. */
const [MIN_DEPTH, MAX_DEPTH] = [0.25, 1];

/** Two edges that each go round once are the least that makes a thread. */
const MIN_SWEEP = 1.9 * TURN;

/** In leads. The flanks of two starts are farther apart than this. */
const MIN_START_GAP = 1 / 16;

/** A flank has at least this share of the area of the largest one. Smaller faces are run-outs. */
const MIN_FLANK_SHARE = 0.25;

/** A point is at the root if it is within this share of the thread's depth. */
const ROOT_SHARE = 0.1;

/** A triangle of a flank, in the section through the axis, where it passes half the thread's depth. */
interface FlankSample {
  readonly area: number;
  /** From the plane square to the axis, in degrees. */
  readonly angle: number;
  /** Where it is along the axis, as a fraction of the lead. */
  readonly phase: number;
  readonly facesUp: boolean;
}

const trianglesOf = (solid: MeshSolid, faces: readonly number[]): Vec3[][] =>
  faces.flatMap((face) =>
    item(solid.faces, face).triangles.map((corners) => corners.map((index) => item(solid.points, index))),
  );

/** `middle` is the radius at half depth, where z is 0. */
function flankSamplesOf(
  solid: MeshSolid,
  { frame, lead, taper, splines }: HelicalFaces,
  middle: number,
): FlankSample[] {
  return trianglesOf(solid, splines).flatMap((corners) => {
    // Screwing each corner back to one angle puts it on the thread's section, exactly.
    const section = polarRun(frame, corners)
      .map(({ radius, angle, z }) => ({ height: radius - taper * z - middle, level: z - (lead * angle) / TURN }))
      .sort((a, b) => a.height - b.height);
    const [low, high] = [item(section, 0), item(section, 2)];
    if (low.height >= 0 || high.height <= 0) return [];
    const slope = (high.level - low.level) / (high.height - low.height);
    const turns = (low.level - slope * low.height) / lead;
    const area = areaVector(corners);
    const facesUp = dot(area, frame.axes[2]) > 0;
    return [
      { area: norm(area), angle: Math.atan(Math.abs(slope)) / DEGREE, phase: turns - Math.floor(turns), facesUp },
    ];
  });
}

/** The median, by area. */
function flankAngleOf(samples: readonly FlankSample[]): number {
  let left = sum(samples, ({ area }) => area) / 2;
  for (const { angle, area } of samples.toSorted((a, b) => a.angle - b.angle)) {
    left -= area;
    if (left <= 0) return angle;
  }
  return 0;
}

/** Each start has one flank that faces this way, at a phase of its own. */
function startsOf(samples: readonly FlankSample[]): number {
  const flanks: { phase: number; area: number }[] = [];
  for (const { phase, area } of samples.toSorted((a, b) => b.area - a.area)) {
    const flank = flanks.find((each) => Math.abs(each.phase - phase - Math.round(each.phase - phase)) < MIN_START_GAP);
    if (flank) flank.area += area;
    else flanks.push({ phase, area });
  }
  const largest = Math.max(...flanks.map(({ area }) => area));
  return flanks.filter(({ area }) => area > MIN_FLANK_SHARE * largest).length;
}

/** An inside thread faces its axis. */
function isInside(solid: MeshSolid, { frame, splines, lands }: HelicalFaces): boolean {
  const outward = (corners: Vec3[]): Vec3 => unit(reject(subtract(centreOf(corners), frame.origin), frame.axes[2]));
  return sum(trianglesOf(solid, [...splines, ...lands]), (corners) => dot(areaVector(corners), outward(corners))) < 0;
}

/** A cylinder or a cone gives the radius exactly. A spline gives it only within its own error. */
function crestRadiusOf(solid: MeshSolid, { lands }: HelicalFaces, measured: number): number {
  const surfaces = lands.map((face) => item(solid.faces, face).surface);
  const radii = surfaces.flatMap((surface) => (surface.kind === "cylinder" ? surface.radius : []));
  const decimals = surfaces.some(({ kind }) => kind === "cone") ? 4 : 2;
  return radii.find((radius) => Math.abs(radius - measured) < HELIX_TOLERANCE) ?? roundTo(2 * measured, decimals) / 2;
}

/** A ridge that was added to a plain bore or bar often stops just short of its end. The thread is taken to reach that. */
function levelsWithLands(solid: MeshSolid, { frame, lands, levels }: HelicalFaces, pitch: number): Range {
  const [low, high] = rangeOf([...levels, ...polarRun(frame, cornersOfFaces(solid, lands)).map(({ z }) => z)]);
  return [levels[0] - low < pitch ? low : levels[0], high - levels[1] < pitch ? high : levels[1]];
}

function threadFrom(solid: MeshSolid, found: HelicalFaces): ModelledThread | undefined {
  const [low, high] = found.levels;
  // A slope that changes the radius by less than the helix's error is noise.
  const tapered = Math.abs(found.taper) * (high - low) > 2 * HELIX_TOLERANCE;
  const faces = { ...found, taper: tapered ? found.taper : 0 };
  const { frame, lead, taper, radii } = faces;
  const corners = polarRun(frame, cornersOfFaces(solid, faces.splines)).map(({ radius, z }) => ({
    z,
    radius: radius - taper * z,
  }));
  const [minor, major] = rangeOf(corners.map(({ radius }) => radius));
  const samples = flankSamplesOf(solid, faces, (minor + major) / 2);
  const [up, down] = [samples.filter(({ facesUp }) => facesUp), samples.filter(({ facesUp }) => !facesUp)];
  if (faces.sweep < MIN_SWEEP || up.length === 0 || down.length === 0) return undefined;
  const starts = startsOf(up);
  const [pitch, depth] = [Math.abs(lead) / starts, major - minor];
  if (depth < MIN_DEPTH * pitch || depth > MAX_DEPTH * pitch) return undefined;

  const inside = isInside(solid, faces);
  const roots = corners.filter(({ radius }) => Math.abs(radius - (inside ? major : minor)) < ROOT_SHARE * depth);
  const growth = (taper * (low + high)) / 2;
  return {
    solid,
    faces: { ...faces, levels: levelsWithLands(solid, faces, pitch) },
    side: inside ? "inside" : "outside",
    hand: lead > 0 ? "right" : "left",
    pitch,
    starts,
    tapered,
    majorDiameter: 2 * (major + growth),
    minorDiameter: 2 * (minor + growth),
    flankAngle: flankAngleOf(up) + flankAngleOf(down),
    crestRadius: crestRadiusOf(solid, faces, inside ? radii[0] : radii[1]),
    fullLevels: rangeOf(roots.map(({ z }) => z)),
  };
}

function inWorld(mesh: Mesh): MeshSolid {
  const { frame, solid } = mesh;
  const faces = meshFaces(mesh).map(({ surface }, index) => {
    const { triangles } = item(solid.faces, index);
    return { surface, triangles: isMirrored(frame) ? triangles.map(([a, b, c]) => [a, c, b] as const) : triangles };
  });
  return { id: solid.id, points: solid.points.map((point) => toWorld(frame, point)), faces };
}

export function modelledThreadsOf(mesh: Mesh): ModelledThread[] {
  if (!mesh.solid.faces.some(({ surface }) => surface.kind === "free")) return [];
  const solid = inWorld(mesh);
  return helicalFacesOf(solid).flatMap((faces) => threadFrom(solid, faces) ?? []);
}
