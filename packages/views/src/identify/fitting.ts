// Fits a blank to the inconsistent cells: trims its open sides back to them, and finds the class that it then has.

import type { Cell } from "@manyview/cellular";
import { type Blank, classify, directionOf, extentAt, type FeatureClass, faceAt, placeBlank } from "@manyview/features";
import {
  type Bounds,
  centreOf,
  clip,
  coincide,
  dot,
  faceAlike,
  facet,
  inflate,
  item,
  levelOf,
  normalAt,
  type Plane,
  type Polygon,
  type Polyhedron,
  SIDES,
  type Side,
  type Surface,
  sizeOf,
  TOLERANCE,
  widerThan,
  withLevel,
} from "@manyview/geometry";
import type { Candidate } from "./candidate.ts";
import { ENDS, planeOf, reach, type Scrap, SLACK } from "./measure.ts";
import type { Survey } from "./survey.ts";

/** The part of a polygon that bounds something inside the hull: within it, or on it and facing out. */
function inside(polygon: Polygon, surface: Surface, hull: readonly Plane[]): Polygon {
  const normal = normalAt(surface, centreOf(polygon));
  let rest = polygon;
  for (const each of hull) {
    rest = clip(rest, each, dot(each.normal, normal) > 0.9 ? SLACK : -SLACK);
    if (rest.length === 0) break;
  }
  return rest;
}

const planesOf = ({ facets }: Polyhedron): Plane[] => facets.map(({ plane }) => plane);

/** What of some faces bounds anything inside a convex solid. */
export function within(planes: readonly Plane[], scraps: readonly Scrap[]): Scrap[] {
  return scraps
    .map(({ surface, outlines }) => ({
      surface,
      outlines: outlines
        .map((polygon) => inside(polygon, surface, planes))
        .filter((part) => widerThan(part, TOLERANCE)),
    }))
    .filter(({ outlines }) => outlines.length > 0);
}

const roomOf = ({ bounds, params }: Blank): Bounds =>
  inflate(bounds, (params.diameter ?? 0) * (params.tipAngle ? 6 : 0.5));

/** An open side that lies on no face is mostly air, so a box turned askew does not win by its size. */
const ADRIFT = 0.5;

export class Fitter {
  readonly #survey: Survey;
  readonly #classes: readonly FeatureClass[];

  constructor(survey: Survey, classes: readonly FeatureClass[]) {
    this.#survey = survey;
    this.#classes = classes;
  }

  candidate(blank: Blank): Candidate {
    const [width, length, depth] = sizeOf(blank.bounds);
    const { diameter, cornerRadius = 0 } = blank.params;
    const volume =
      depth * (diameter ? (Math.PI * diameter ** 2) / 4 : width * length - (4 - Math.PI) * cornerRadius ** 2);
    return { volume, fit: (wanted) => this.#fit(blank, wanted) };
  }

  #fit(start: Blank, wanted: (cell: Cell) => boolean): ReturnType<Candidate["fit"]> {
    const survey = this.#survey;
    const walls = survey.walls(start.frame, roomOf(start));
    const remaining = survey.near(start.frame, roomOf(start), wanted);
    // Trimming one side can take away all that showed of a wall, which opens another.
    for (let blank = start; ; ) {
      const hull = this.#hull(blank);
      const held = hull ? within(planesOf(hull), remaining) : [];
      const open = hull && held.length > 0 ? openSides(blank, hull, walls) : undefined;
      if (!open) return undefined;
      const trimmed = open
        .map((side) => ({ side, level: side.sense * reach(held, directionOf(blank.frame, side), blank.frame.origin) }))
        .filter(({ side, level }) => side.sense * (levelOf(blank.bounds, side) - level) > SLACK);
      if (trimmed.length === 0) {
        const placement = classify(blank, open, this.#classes);
        const adrift = open.filter(
          (side) => !held.some(({ surface }) => coincide(surface, planeOf(blank.frame, blank.bounds, side))),
        );
        const { volume, fit } = this.candidate(blank);
        return placement && { volume: volume * ADRIFT ** adrift.length, fit, placement };
      }
      blank = {
        ...blank,
        bounds: trimmed.reduce((bounds, { side, level }) => withLevel(bounds, side, level), blank.bounds),
      };
    }
  }

  #hull(blank: Blank): Polyhedron | undefined {
    for (const cls of this.#classes) {
      const placement = placeBlank(blank, cls);
      if (placement) return facet(item(extentAt(placement).primitives, 0), this.#survey.model.grain);
    }
    return undefined;
  }
}

/** The sides on which the product does not show. A blank with curved walls can be open only at its ends. */
function openSides(blank: Blank, hull: Polyhedron, walls: readonly Scrap[]): Side[] | undefined {
  const shows = (surface: Surface): boolean =>
    within(
      planesOf(hull),
      walls.filter((wall) => coincide(wall.surface, surface) && faceAlike(wall.surface, surface)),
    ).length > 0;
  if (Object.keys(blank.params).length === 0)
    return SIDES.filter((side) => !shows(planeOf(blank.frame, blank.bounds, side)));
  const flanks = hull.faces.filter(({ name }) => name !== "top" && name !== "bottom").map(({ surface }) => surface);
  const [flat, curved] = [flanks.filter(({ kind }) => kind === "plane"), flanks.filter(({ kind }) => kind !== "plane")];
  if (!flat.every(shows) || !curved.some(shows)) return undefined;
  return ENDS.filter((side) => !hull.faces.some(({ name, surface }) => name === faceAt(side) && shows(surface)));
}
