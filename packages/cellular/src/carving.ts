// Cuts a tile into pieces: the non-regular cellular union of its cutters.
//
// The kernel is exact about topology but knows nothing of intent: faces that should coincide leave skins and slivers.
// So each piece is cut half a tolerance short on every side. Whatever is thinner than the tolerance then does not
// come out at all, and pieces that touch only along a line or at a point come out apart.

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
import type { Cutter } from "./cutter.ts";
import { imprint } from "./imprint.ts";
import type { Piece, Sheet } from "./piece.ts";
import { lumpsOf, type Shell, type Triangle } from "./shells.ts";
import { greatestDeviation, isFilm, isSkin } from "./skin.ts";
import type { Tile } from "./tiling.ts";

export interface Carving {
  readonly pieces: readonly Piece[];
  /** Where the pieces reach the tile's walls, by the wall's name. */
  readonly walls: ReadonlyMap<string, readonly Sheet[]>;
}

interface Portion {
  readonly solid: Solid;
  readonly inside: readonly Cutter[];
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

export class Carver {
  readonly #scope: Scope;
  readonly #partFrame: Frame;
  readonly #shrunk = new Map<Cutter, Solid>();
  readonly #grown = new Map<Cutter, Solid>();
  readonly #cutterOf = new Map<Facet, Cutter>();
  readonly #clipped = new Map<Solid, Map<Tile, Solid>>();
  readonly #lumps = new WeakMap<Solid, Shell[]>();

  constructor(scope: Scope, partFrame: Frame) {
    this.#scope = scope;
    this.#partFrame = partFrame;
  }

  carve(tile: Tile): Carving {
    // Plain cutters go first, while the portions are still cheap to cut; and large ones before those that they may hold.
    const cutters = [...tile.cutters].sort((a, b) => a.weight - b.weight || volumeOf(b.bounds) - volumeOf(a.bounds));
    const [exact, meshes] = [cutters.filter(({ imported }) => !imported), cutters.filter(({ imported }) => imported)];
    const imported = meshes.flatMap(({ polyhedron }) => polyhedron.faces);
    const portions = meshes.reduce(
      (all, mesh) => this.#splitByMesh(all, mesh, tile),
      this.#portions(this.#room(tile.bounds), exact),
    );
    const pieces: Piece[] = [];
    const sheets: Sheet[] = [];
    const walls = new Map<string, Sheet[]>();
    for (const { solid, inside } of portions) {
      for (const lump of this.#lumpsOf(solid)) {
        const volume = this.#trueVolume(lump, inside);
        const skin = isFilm(lump, volume) || isSkin(lump, imported);
        const piece = { cutters: inside, volume, skin, contacts: [], neighbours: new Set<Piece>() };
        pieces.push(piece);
        for (const [facet, triangles] of lump.facets) {
          const cutter = this.#cutterOf.get(facet);
          const behind = !cutter || inside.includes(cutter);
          (cutter ? sheets : getOrCreate(walls, facet.face.name, () => [])).push({ piece, facet, behind, triangles });
        }
      }
      this.#scope.free(solid);
    }
    imprint(sheets, cutters);
    return { pieces, walls };
  }

  #trueVolume({ volume, facets }: Shell, inside: readonly Cutter[]): number {
    return [...facets].reduce((total, [facet, triangles]) => {
      const cutter = this.#cutterOf.get(facet);
      return cutter ? total + (inside.includes(cutter) ? 1 : -1) * volumeUnder(facet.face.surface, triangles) : total;
    }, volume);
  }

  #room(bounds: Bounds): Solid {
    return this.#scope.solid(facet(box(this.#partFrame, bounds), this.#partFrame));
  }

  #lumpsOf(solid: Solid): Shell[] {
    return getOrCreate(this.#lumps, solid, () => lumpsOf(this.#scope.mesh(solid)));
  }

  /** A mesh cuts last, and only where it does more than run along a portion's own faces. */
  #splitByMesh(portions: readonly Portion[], mesh: Cutter, tile: Tile): Portion[] {
    const scope = this.#scope;
    const { faces } = mesh.polyhedron;
    const thickest = greatestDeviation(faces);
    const matters = (solid: Solid): boolean =>
      !solid.isEmpty() &&
      (scope.thickness(solid) > thickest || this.#lumpsOf(solid).some((lump) => !isSkin(lump, faces)));
    return portions.flatMap((portion) => {
      const within = scope.intersect(portion.solid, this.#near(this.#solid(this.#shrunk, mesh, -TOLERANCE / 2), tile));
      if (within.isEmpty()) return portion;
      const inside = [...portion.inside, mesh];
      if (!matters(within)) return matters(portion.solid) ? portion : { ...portion, inside };
      const without = scope.subtract(portion.solid, this.#near(this.#solid(this.#grown, mesh, TOLERANCE / 2), tile));
      if (!matters(without)) return { ...portion, inside };
      return [
        { solid: within, inside },
        { solid: without, inside: portion.inside },
      ];
    });
  }

  /** What lies of a large solid in and just around a tile. Halving it again and again spares each tile the whole. */
  #near(solid: Solid, tile: Tile): Solid {
    const { parent } = tile;
    if (!parent) return solid;
    return getOrCreate(
      getOrCreate(this.#clipped, solid, () => new Map()),
      tile,
      () => this.#scope.intersect(this.#near(solid, parent), this.#room(inflate(tile.bounds, RESOLUTION / 2))),
    );
  }

  #portions(room: Solid, cutters: readonly Cutter[]): Portion[] {
    let portions: Portion[] = [{ solid: room, inside: [] }];
    for (const [index, cutter] of cutters.entries()) {
      const hosts = cutters.slice(0, index).filter((other) => other.contains(cutter));
      portions = portions.flatMap((portion) => {
        if (!hosts.every((host) => portion.inside.includes(host))) return portion;
        const side = cutter.locate(this.#scope.bounds(portion.solid), portion.inside);
        if (side === "across") return this.#split(portion, cutter);
        return side === "inside" ? { ...portion, inside: [...portion.inside, cutter] } : portion;
      });
    }
    return portions;
  }

  #split(portion: Portion, cutter: Cutter): Portion[] {
    const scope = this.#scope;
    const within = scope.intersect(portion.solid, this.#solid(this.#shrunk, cutter, -TOLERANCE / 2));
    if (within.isEmpty()) return [portion];
    const without = scope.subtract(portion.solid, this.#solid(this.#grown, cutter, TOLERANCE / 2));
    const halves = [
      { solid: within, inside: [...portion.inside, cutter] },
      { solid: without, inside: portion.inside },
    ];
    scope.free(portion.solid);
    return without.isEmpty() ? [item(halves, 0)] : halves;
  }

  #solid(cache: Map<Cutter, Solid>, cutter: Cutter, offset: number): Solid {
    return getOrCreate(cache, cutter, () => {
      for (const each of cutter.polyhedron.facets) this.#cutterOf.set(each, cutter);
      return this.#scope.solid(cutter.polyhedron, offset);
    });
  }
}
