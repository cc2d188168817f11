// Cuts a tile into pieces: the non-regular cellular union of its primitives.
//
// The kernel has no tolerance, so faces that should coincide would leave slivers. Each piece is therefore cut half a
// tolerance short on every side. Anything thinner than the tolerance then disappears, and pieces that touch only along
// a line or at a point are separate.

import {
  areaOf,
  type Bounds,
  between,
  box,
  type Facet,
  type Frame,
  facet,
  getOrCreate,
  inflate,
  item,
  RESOLUTION,
  type Scope,
  type Solid,
  type Surface,
  signedDistance,
  TOLERANCE,
  volumeOf,
} from "@manyview/geometry";
import { greatestDeviation, isInFacetGap, isThinLayer } from "./facet-gap.ts";
import type { FacetedPrimitive } from "./faceted-primitive.ts";
import { imprint } from "./imprint.ts";
import type { FacetPortion, Piece } from "./piece.ts";
import { lumpsOf, type Shell, type Triangle } from "./shells.ts";
import type { Tile } from "./tiling.ts";

export interface Subdivision {
  readonly pieces: readonly Piece[];
  /** Where the pieces reach the sides of the tile, by the name of the side. */
  readonly sides: ReadonlyMap<string, readonly FacetPortion[]>;
}

interface Portion {
  readonly solid: Solid;
  readonly inside: readonly FacetedPrimitive[];
}

/** The volume between triangles and the true surface in front of them. Edge midpoints integrate a parabola exactly. */
function volumeUnder(surface: Surface, triangles: readonly Triangle[]): number {
  let volume = 0;
  for (const triangle of triangles) {
    const [a, b, c] = triangle;
    const heights =
      signedDistance(surface, between(a, b)) +
      signedDistance(surface, between(b, c)) +
      signedDistance(surface, between(c, a));
    volume -= (areaOf(triangle) * heights) / 3;
  }
  return volume;
}

export class Subdivider {
  readonly #scope: Scope;
  readonly #partFrame: Frame;
  readonly #shrunk = new Map<FacetedPrimitive, Solid>();
  readonly #grown = new Map<FacetedPrimitive, Solid>();
  readonly #primitiveOf = new Map<Facet, FacetedPrimitive>();
  readonly #clipped = new Map<Solid, Map<Tile, Solid>>();
  readonly #lumps = new WeakMap<Solid, Shell[]>();

  constructor(scope: Scope, partFrame: Frame) {
    this.#scope = scope;
    this.#partFrame = partFrame;
  }

  subdivide(tile: Tile): Subdivision {
    // Simple primitives go first, while the portions are cheap to cut. Large ones go before those that they may
    // contain.
    const primitives = [...tile.primitives].sort(
      (a, b) => a.weight - b.weight || volumeOf(b.bounds) - volumeOf(a.bounds),
    );
    const [exact, meshes] = [
      primitives.filter(({ imported }) => !imported),
      primitives.filter(({ imported }) => imported),
    ];
    const imported = meshes.flatMap(({ polyhedron }) => polyhedron.faces);
    const portions = meshes.reduce(
      (all, mesh) => this.#splitByMesh(all, mesh, tile),
      this.#portions(this.#boxSolid(tile.bounds), exact),
    );
    const pieces: Piece[] = [];
    const facetPortions: FacetPortion[] = [];
    const sides = new Map<string, FacetPortion[]>();
    for (const { solid, inside } of portions) {
      for (const lump of this.#lumpsOf(solid)) {
        const volume = this.#trueVolume(lump, inside);
        const inFacetGap =
          isThinLayer(lump, volume) ||
          isInFacetGap(lump, imported, () => (inside.some((each) => each.imported) ? 0 : volume));
        const piece = { primitives: inside, volume, inFacetGap, contacts: [], neighbours: new Set<Piece>() };
        pieces.push(piece);
        for (const [facet, triangles] of lump.facets) {
          const primitive = this.#primitiveOf.get(facet);
          const behind = !primitive || inside.includes(primitive);
          (primitive ? facetPortions : getOrCreate(sides, facet.face.name, () => [])).push({
            piece,
            facet,
            behind,
            triangles,
          });
        }
      }
      this.#scope.free(solid);
    }
    imprint(facetPortions, primitives);
    return { pieces, sides };
  }

  #trueVolume({ volume, facets }: Shell, inside: readonly FacetedPrimitive[]): number {
    return [...facets].reduce((total, [facet, triangles]) => {
      const primitive = this.#primitiveOf.get(facet);
      return primitive
        ? total + (inside.includes(primitive) ? 1 : -1) * volumeUnder(facet.face.surface, triangles)
        : total;
    }, volume);
  }

  #boxSolid(bounds: Bounds): Solid {
    return this.#scope.solid(facet(box(this.#partFrame, bounds), this.#partFrame));
  }

  #lumpsOf(solid: Solid): Shell[] {
    return getOrCreate(this.#lumps, solid, () => lumpsOf(this.#scope.mesh(solid)));
  }

  /** A mesh cuts last. It does not split off what lies only in the facet gap. */
  #splitByMesh(portions: readonly Portion[], mesh: FacetedPrimitive, tile: Tile): Portion[] {
    const scope = this.#scope;
    const { faces } = mesh.polyhedron;
    const thickest = greatestDeviation(faces);

    const matters = (solid: Solid, inside: readonly FacetedPrimitive[]): boolean =>
      !solid.isEmpty() &&
      (scope.thickness(solid) > thickest ||
        this.#lumpsOf(solid).some(
          (lump) => !isInFacetGap(lump, faces, () => (inside.includes(mesh) ? 0 : this.#trueVolume(lump, inside))),
        ));
    return portions.flatMap((portion) => {
      const within = scope.intersect(portion.solid, this.#near(this.#solid(this.#shrunk, mesh, -TOLERANCE / 2), tile));
      if (within.isEmpty()) return portion;
      const inside = [...portion.inside, mesh];

      const isIn = matters(within, inside);
      if (!isIn && matters(portion.solid, inside)) return portion;
      const without = scope.subtract(portion.solid, this.#near(this.#solid(this.#grown, mesh, TOLERANCE / 2), tile));
      if (!matters(without, portion.inside)) return { ...portion, inside };
      if (!isIn) return portion;
      return [
        { solid: within, inside },
        { solid: without, inside: portion.inside },
      ];
    });
  }

  /**
   * The part of a large solid in and just around a tile. It is clipped from the parent's part, which is cheaper than
   * from the whole.
   */
  #near(solid: Solid, tile: Tile): Solid {
    const { parent } = tile;
    if (!parent) return solid;
    return getOrCreate(
      getOrCreate(this.#clipped, solid, () => new Map()),
      tile,
      () => this.#scope.intersect(this.#near(solid, parent), this.#boxSolid(inflate(tile.bounds, RESOLUTION / 2))),
    );
  }

  #portions(boxSolid: Solid, primitives: readonly FacetedPrimitive[]): Portion[] {
    let portions: Portion[] = [{ solid: boxSolid, inside: [] }];
    for (const [index, primitive] of primitives.entries()) {
      const containers = primitives.slice(0, index).filter((other) => other.contains(primitive));
      portions = portions.flatMap((portion) => {
        if (!containers.every((host) => portion.inside.includes(host))) return portion;
        const side = primitive.locate(this.#scope.bounds(portion.solid), portion.inside);
        if (side === "across") return this.#split(portion, primitive);
        return side === "inside" ? { ...portion, inside: [...portion.inside, primitive] } : portion;
      });
    }
    return portions;
  }

  #split(portion: Portion, primitive: FacetedPrimitive): Portion[] {
    const scope = this.#scope;
    const within = scope.intersect(portion.solid, this.#solid(this.#shrunk, primitive, -TOLERANCE / 2));
    if (within.isEmpty()) return [portion];
    const without = scope.subtract(portion.solid, this.#solid(this.#grown, primitive, TOLERANCE / 2));
    const halves = [
      { solid: within, inside: [...portion.inside, primitive] },
      { solid: without, inside: portion.inside },
    ];
    scope.free(portion.solid);
    return without.isEmpty() ? [item(halves, 0)] : halves;
  }

  #solid(cache: Map<FacetedPrimitive, Solid>, primitive: FacetedPrimitive, offset: number): Solid {
    return getOrCreate(cache, primitive, () => {
      for (const each of primitive.polyhedron.facets) this.#primitiveOf.set(each, primitive);
      return this.#scope.solid(primitive.polyhedron, offset);
    });
  }
}
