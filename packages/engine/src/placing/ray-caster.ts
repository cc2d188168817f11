// Finds the faces around a point of a view's boundary, by casting rays from it.
import { cornersAt } from "@manyview/features";
import {
  along,
  areaVector,
  CHORD_TOLERANCE,
  distance,
  distanceTo,
  dot,
  item,
  negate,
  parallel,
  RESOLUTION,
  type Surface,
  subtract,
  type Vec3,
} from "@manyview/geometry";
import { featureOf } from "@manyview/part";
import type { View } from "@manyview/views";
import { partially } from "../mesh.ts";

export interface Hit {
  readonly distance: number;
  readonly face: string;
  readonly surface: Surface;
  /** The ray leaves material here. */
  readonly leaving: boolean;
  /** The face is flat and square to the ray. */
  readonly square: boolean;
  /** The face belongs to an addition. Such a face seldom disappears, so it is a good datum. */
  readonly outer: boolean;
}

/** What lies in one direction along the face. */
export interface Probe {
  /** To the first edge or wall. */
  readonly clearance: number;
  /** To where the part ends, seen from just under the face. */
  readonly end: number;
  /** The face there, if it can be attached to. */
  readonly exit: Hit | undefined;
  /** What rises from the face on the way. */
  readonly wall: Hit | undefined;
  /** The face to measure from. */
  readonly datum: Hit | undefined;
  readonly hits: readonly Hit[];
}

/** Rays run this far from the face, clear of its facets. */
const CLEARANCE = 3 * CHORD_TOLERANCE;

export class RayCaster {
  readonly #view: View;
  readonly #rest: ReturnType<typeof partially>;
  readonly #corners: Vec3[];

  /** It is as the part would be without the `ignored` features. */
  constructor(view: View, ignored: ReadonlySet<string>) {
    this.#view = view;
    this.#rest = partially(view.name, ({ id }) => !ignored.has(featureOf(id)));
    const additions = [...view.shapes].filter(({ nature }) => nature === "additive");
    this.#corners = additions.flatMap(({ id }) => view.placementOf(id) ?? []).flatMap(cornersAt);
  }

  /** How far the part extends beyond a point. */
  extent(from: Vec3, direction: Vec3): number {
    return this.#corners.reduce((most, corner) => Math.max(most, dot(subtract(corner, from), direction)), 0);
  }

  /** The nearest first. */
  cast(from: Vec3, direction: Vec3): Hit[] {
    const { cellular } = this.#view;
    const far = along(from, direction, this.extent(from, direction) + 1);
    const hits = cellular.patchesNear([from, far], this.#rest.isMaterial).flatMap((patch): Hit[] => {
      const { feature, face } = this.#rest.labelOf(patch);
      for (const polygon of patch.polygons) {
        const normal = areaVector(polygon);
        const length = dot(normal, subtract(item(polygon, 0), from)) / dot(normal, direction);
        const point = along(from, direction, length);
        if (!(length > RESOLUTION && length < distance(from, far)) || distanceTo(polygon, point) > RESOLUTION) continue;
        const { surface } = patch;
        const square = surface.kind === "plane" && parallel(surface.normal, direction);
        const outer = this.#view.shapeOf(feature)?.nature === "additive";
        const leaving = dot(normal, direction) > 0;
        // Facets lie slightly off their surface, so the distance is taken from the surface itself.
        const exact = square ? dot(subtract(surface.point, from), direction) : length;
        return [{ distance: exact, face: `${feature}.${face}`, surface, leaving, square, outer }];
      }
      return [];
    });
    return hits.sort((a, b) => a.distance - b.distance);
  }

  /** `z` points out of the face. */
  probe(origin: Vec3, z: Vec3, direction: Vec3): Probe {
    const [below, above] = [-CLEARANCE, CLEARANCE].map((by) => this.cast(along(origin, z, by), direction));
    const exits = (below ?? []).filter(({ leaving }) => leaving);
    const [exit, wall] = [exits.at(-1), above?.[0]];
    const end = exit?.square ? exit.distance : this.extent(origin, direction);
    const datums = exits.filter(({ square }) => square);
    return {
      clearance: Math.min(exits[0]?.distance ?? end, wall?.distance ?? end),
      end,
      exit: exit?.square ? exit : undefined,
      wall,
      datum: datums.find(({ outer }) => outer) ?? datums[0],
      hits: [...exits, ...(above ?? [])],
    };
  }

  /** The material under a point: how thick it is, and how far and to which face a cut goes right through. */
  depth(origin: Vec3, z: Vec3): { thickness: number; through: number; exit: Hit | undefined } {
    const exits = this.cast(origin, negate(z)).filter((hit) => hit.leaving && hit.distance > CLEARANCE);
    const exit = exits.find(({ square }) => square);
    const through = exit?.distance ?? this.extent(origin, negate(z));
    return { thickness: exits[0]?.distance ?? through, through, exit };
  }
}
