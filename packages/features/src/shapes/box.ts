// A box, with sharp corners or with four equal round ones. Its open faces make it a pocket, a slot, a step and so on.

import {
  type Bounds,
  box,
  directionToWorld,
  extentOf,
  frameOf,
  item,
  SIDES,
  type Side,
  sameLength,
  sum,
  TURN,
  type Vec2,
} from "@manyview/geometry";
import type { Glyph } from "@manyview/part";
import type { FeatureClass, ShapeType } from "../feature-class.ts";
import type { ExtrudedCut, Reading, SectionSide } from "../identification.ts";
import { boxOf, SPAN_FACES } from "../placement.ts";
import { BLOCK, PLAN, PLATE, SECTION } from "./common/glyphs.ts";
import { wallAccess, wallMill } from "./common/machining.ts";
import { boxSizes, DRAFT, FLOOR_RADIUS, fromRadius, size } from "./common/parameters.ts";
import { walled } from "./common/walled.ts";

/** Four flats and four corners. */
const MAX_SIDES = 8;

/** In radians. The ends of a corner are tangent points, which are found less exactly than other points. */
const CORNER_ANGLE_ERROR = 1e-3;

/** In mm: a common size. A facing has no walls that would limit it. */
const FACE_MILL_DIAMETER = 50;

function read({ frame: own, low, high, sides, hasIslands, openEnds }: ExtrudedCut): Reading | undefined {
  const flats = sides.filter(({ curve }) => curve.kind === "line");
  const first = flats[0]?.curve;
  if (first?.kind !== "line" || hasIslands || sides.length > MAX_SIDES) return undefined;

  const [cos, sin] = first.normal;
  const frame = frameOf(own.origin, own.axes[2], directionToWorld(own, [cos, sin, 0]));
  const inBox = ([x, y]: Vec2): Vec2 => [x * cos + y * sin, y * cos - x * sin];
  const arcs = sides.flatMap((side) => (side.curve.kind === "circle" ? [{ ...side, ...side.curve }] : []));
  const radius = arcs[0]?.radius ?? 0;
  const corners = (arcs.length > 0 ? arcs.map(({ centre }) => centre) : flats.map(({ from }) => from)).map(inBox);
  const [xs, ys] = [corners.map(([x]) => x), corners.map(([, y]) => y)];
  const bounds: Bounds = {
    min: [Math.min(...xs) - radius, Math.min(...ys) - radius, low],
    max: [Math.max(...xs) + radius, Math.max(...ys) + radius, high],
  };

  const sideOf = ({ from, to }: SectionSide): Side | undefined =>
    SIDES.find(({ axis, sense }) =>
      [from, to].every(
        (end) => axis < 2 && sameLength(item(inBox(end), axis), (sense > 0 ? bounds.max : bounds.min)[axis]),
      ),
    );
  const hasRoundCorners =
    Math.abs(sum(arcs, ({ span }) => span) - TURN) < CORNER_ANGLE_ERROR &&
    arcs.every((arc) => arc.convex && sameLength(arc.radius, radius) && arc.span > TURN / 4 - CORNER_ANGLE_ERROR);
  if (!flats.every(sideOf) || !(arcs.length === 0 ? flats.length === 4 : hasRoundCorners)) return undefined;

  const open = flats.filter(({ closed }) => !closed).flatMap((flat) => sideOf(flat) ?? []);
  const closedArcs = arcs.filter(({ closed }) => closed).length;
  if (radius > 0 && (open.length > 0 || closedArcs === 0)) return undefined;
  return {
    solid: { family: "box", frame, bounds, params: radius > 0 ? { cornerRadius: radius } : {} },
    open: [...open, ...openEnds],
    incomplete: radius > 0 && 2 * closedArcs <= arcs.length,
  };
}

/** Whether a cut is closed only at its floor. */
const isFacing = (open: readonly string[]): boolean =>
  SPAN_FACES.flat().every((face) => open.includes(face) === (face !== "bottom"));

function glyph({ nature, body, runsOut, open }: FeatureClass): Glyph {
  if (nature === "additive")
    return body ? BLOCK : { body: PLATE, feature: runsOut ? "M10 3h4v12h-4z" : "M7 6h10v9H7z" };
  const [inX = 0, inY = 0] = SPAN_FACES.map((faces) => faces.filter((face) => open.includes(face)).length);
  if (open.includes("bottom")) return { body: SECTION, feature: inX + inY > 0 ? "M10 5h4v17h-4z" : "M6 7h12v13H6z" };
  if (isFacing(open)) return { body: SECTION, feature: "M2 7h20v4H2z" };
  if (inX + inY === 3) return { body: SECTION, feature: "M2 7h10v7H2z" };
  if (inX + inY === 2) return { body: PLAN, feature: inX === inY ? "M2 12h10v8H2z" : "M9 4h6v16H9z" };
  return inX + inY === 1 ? { body: PLAN, feature: "M9 9h6v11H9z" } : { body: SECTION, feature: "M6 7h12v7H6z" };
}

export const boxShape = (zSize: string): ShapeType => ({
  family: "box",
  spans: boxSizes(zSize).spans,
  parameters: [...boxSizes(zSize).parameters, FLOOR_RADIUS, DRAFT],
  faces: SPAN_FACES.flat(),
  ...walled((placement) => extentOf(box(placement.frame, boxOf(placement), placement.params.cornerRadius))),
  identification: { by: "section", read, trimmable: true },
  machining: {
    access: wallAccess,
    tools: (job) => [
      isFacing(job.open) ? { type: "face_mill", diameter: FACE_MILL_DIAMETER, reach: job.depth } : wallMill(job),
    ],
  },
  glyph,
});

export function roundedBoxShape(zSize: string): ShapeType {
  const plain = boxShape(zSize);
  const radius = size("cornerRadius", { default: 0, min: [0], max: ["width / 2", "length / 2"] });
  return {
    ...plain,
    parameters: [...boxSizes(zSize).parameters, radius, FLOOR_RADIUS, DRAFT],
    fit: (placement, face, target) => plain.fit?.(placement, face, target) ?? fromRadius("cornerRadius", target, 1),
    dimensionLine(placement, name) {
      const { cornerRadius = 0 } = placement.params;
      if (name !== "cornerRadius" || cornerRadius === 0) return plain.dimensionLine?.(placement, name);
      const [x, y, z] = boxOf(placement).max;
      return { from: [x - cornerRadius, y - cornerRadius, z], direction: [Math.SQRT1_2, Math.SQRT1_2, 0] };
    },
    initialSizes: (usual) => ({ cornerRadius: usual.round(usual.size / 4) }),
  };
}
