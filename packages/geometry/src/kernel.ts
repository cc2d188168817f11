// The wrapper of manifold-3d. Solids live in a scope that frees them, and coordinates go in and out as doubles.

import loadManifold, { type CrossSection, type Manifold, type ManifoldToplevel } from "manifold-3d";
import { type Bounds, boundsOf, sizeOf } from "./bounds.ts";
import { type Frame, frameOf, toLocal, toWorld } from "./frame.ts";
import { getOrCreate, item, sum } from "./lists.ts";
import { areaVector } from "./polygon.ts";
import type { Facet, Polyhedron } from "./polyhedron.ts";
import { orient2d, type Vec2 } from "./profile.ts";
import { AXES, along, dot, perAxis, stepAlong, type Vec3 } from "./vector.ts";

/** A solid that lives as long as its scope. */
export type Solid = Pick<Manifold, "isEmpty">;

export interface SolidMesh {
  readonly points: readonly Vec3[];
  /** Three indices of points for each triangle, anticlockwise from outside. */
  readonly corners: Uint32Array;
  /** The facet from which each triangle was cut. */
  readonly facets: readonly Facet[];
}

// Meshes enter the kernel as float32, and it takes its tolerance from their size. So a solid enters as a tiny proxy of
// even proportions, whose corners are then moved to their true places.
const PROXY_SIZE = 2 ** -20;
const fingerprint = (x: number, y: number, z: number): number => x + y * Math.PI + z * Math.E ** 3;

/** Coordinates are rounded to this, so that faces which only rounding kept apart get the same numbers. */
const GRID = 2 ** -30;

/** Damping for `stepAlong`. It only keeps the equations solvable at a corner that has fewer than three planes. */
const DAMPING = 1e-11;

/** For each point, the step that moves all of its facets outward by one. */
function outwardSteps({ points, facets }: Polyhedron): Vec3[] {
  const normals = points.map((): Vec3[] => []);
  for (const { loops, plane } of facets) for (const corner of loops.flat()) item(normals, corner).push(plane.normal);
  return normals.map((around) =>
    stepAlong(
      around.map((normal) => ({ normal, by: 1, weight: 1 })),
      DAMPING,
    ),
  );
}

export class Scope {
  readonly #module: ManifoldToplevel;
  readonly #frame: Frame;
  readonly #owned = new Set<Manifold>();
  readonly #facets: Facet[] = [];
  readonly #proxies = new Map<Polyhedron, { solid: Manifold; indexOf: Map<number, number> }>();
  readonly #steps = new Map<Polyhedron, Vec3[]>();

  constructor(module: ManifoldToplevel, frame: Frame) {
    this.#module = module;
    this.#frame = frame;
  }

  /** The polyhedron with every facet moved outward by `offset`. */
  solid(polyhedron: Polyhedron, offset = 0): Solid {
    const { solid, indexOf } = getOrCreate(this.#proxies, polyhedron, () => this.#proxy(polyhedron));
    const steps =
      offset === 0
        ? undefined
        : (polyhedron.steps ?? getOrCreate(this.#steps, polyhedron, () => outwardSteps(polyhedron)));
    const moved = solid.warpBatch((coordinates, count) => {
      for (let at = 0; at < 3 * count; at += 3) {
        const index = indexOf.get(
          fingerprint(item(coordinates, at), item(coordinates, at + 1), item(coordinates, at + 2)),
        );
        if (index === undefined) throw new Error("The kernel moved a corner of a shape as it read it");
        const point = item(polyhedron.points, index);
        const local = toLocal(this.#frame, steps ? along(point, item(steps, index), offset) : point);
        for (const axis of AXES) coordinates[at + axis] = Math.round(local[axis] / GRID) * GRID;
      }
    });
    return this.#own(moved);
  }

  intersect(a: Solid, b: Solid): Solid {
    return this.#own((a as Manifold).intersect(b as Manifold));
  }

  unite(a: Solid, b: Solid): Solid {
    return this.#own((a as Manifold).add(b as Manifold));
  }

  subtract(a: Solid, b: Solid): Solid {
    return this.#own((a as Manifold).subtract(b as Manifold));
  }

  /** The thickness of a sheet with the same volume and area. */
  thickness(solid: Solid): number {
    return (2 * (solid as Manifold).volume()) / (solid as Manifold).surfaceArea();
  }

  /** In the scope's frame. */
  bounds(solid: Solid): Bounds {
    return (solid as Manifold).boundingBox();
  }

  mesh(solid: Solid): SolidMesh {
    const manifold = solid as Manifold;
    const { triVerts, faceID } = manifold.getMesh();
    const points: Vec3[] = [];
    // The mesh's own coordinates are float32; a warp sees the same corners, in the same order, as doubles.
    const unmoved = manifold.warpBatch((coordinates, count) => {
      for (let at = 0; at < 3 * count; at += 3)
        points.push(
          toWorld(this.#frame, [item(coordinates, at), item(coordinates, at + 1), item(coordinates, at + 2)]),
        );
    });
    unmoved.delete();
    const facets: Facet[] = [];
    for (const id of faceID) facets.push(item(this.#facets, id));
    return { points, corners: triVerts, facets };
  }

  /** Frees a solid before the scope ends. */
  free(solid: Solid): void {
    if (this.#owned.delete(solid as Manifold)) (solid as Manifold).delete();
  }

  close(): void {
    for (const solid of this.#owned) this.free(solid);
  }

  #own(solid: Manifold): Manifold {
    this.#owned.add(solid);
    return solid;
  }

  #triangulate({ loops, plane }: Facet, points: readonly Vec3[]): number[][] {
    const corners = loops.flat();
    const corner = (i: number): Vec3 => item(points, item(corners, i % corners.length));
    const turnsLeft = (_: number, i: number): boolean =>
      dot(areaVector([corner(i), corner(i + 1), corner(i + 2)]), plane.normal) > GRID;
    if (loops.length > 1 || !corners.every(turnsLeft)) {
      const frame = frameOf(plane.point, plane.normal);
      const flat = loops.map((loop) =>
        loop.map((index) => toLocal(frame, item(points, index))).map(([x, y]): [number, number] => [x, y]),
      );
      return this.#module.triangulate(flat, GRID).map((triangle) => triangle.map((index) => item(corners, index)));
    }
    // Halving a convex ring again and again gives compact triangles, which meet fewer others than a fan's do.
    const triangles: number[][] = [];
    for (let ring = corners; ring.length > 2; ring = ring.filter((_, i) => i % 2 === 0))
      for (let i = 1; i < ring.length; i += 2)
        triangles.push([item(ring, i - 1), item(ring, i), item(ring, (i + 1) % ring.length)]);
    return triangles;
  }

  #proxy({ frame, points, facets }: Polyhedron): { solid: Manifold; indexOf: Map<number, number> } {
    // A proxy in a mirrored frame would be inside out.
    const proper = frameOf(frame.origin, frame.axes[2], frame.axes[0]);
    const local = points.map((point) => toLocal(proper, point));
    const bounds = boundsOf(local);
    const size = sizeOf(bounds);
    const vertProperties = new Float32Array(3 * points.length);
    const indexOf = new Map<number, number>();
    for (const [index, point] of local.entries()) {
      const small = perAxis((axis) => Math.fround((PROXY_SIZE * (point[axis] - bounds.min[axis])) / size[axis]));
      vertProperties.set(small, 3 * index);
      indexOf.set(fingerprint(...small), index);
    }
    const triVerts: number[] = [];
    const faceID: number[] = [];
    for (const facet of facets) {
      const id = this.#facets.push(facet) - 1;
      for (const triangle of facet.triangles ?? this.#triangulate(facet, points)) {
        triVerts.push(...triangle);
        faceID.push(id);
      }
    }
    const { Manifold, Mesh } = this.#module;
    const mesh = new Mesh({
      numProp: 3,
      vertProperties,
      triVerts: Uint32Array.from(triVerts),
      faceID: Uint32Array.from(faceID),
    });
    return { solid: this.#own(new Manifold(mesh)), indexOf };
  }
}

type Loops = readonly (readonly Vec2[])[];
type AreaOf = (loops: Loops) => CrossSection;

export class Kernel {
  readonly #module: ManifoldToplevel;

  private constructor(module: ManifoldToplevel) {
    this.#module = module;
  }

  static async load(): Promise<Kernel> {
    const module = await loadManifold();
    module.setup();
    return new Kernel(module);
  }

  /**
   * Runs `work`, and then frees every solid that it made. Points go in and out in world axes, but the kernel works in
   * `frame`: it sorts triangles by their bounding boxes, which are tight only along a part's own axes.
   */
  scope<T>(frame: Frame, work: (scope: Scope) => T): T {
    const scope = new Scope(this.#module, frame);
    try {
      return work(scope);
    } finally {
      scope.close();
    }
  }

  /**
   * The connected regions that remain of some anticlockwise polygons when others, grown by a margin, are subtracted.
   * Each region is an outline and then its holes, with the region on their left.
   */
  subtractPolygons(
    polygons: readonly (readonly Vec2[])[],
    less: readonly (readonly Vec2[])[],
    margin: number,
  ): Vec2[][][] {
    return this.#regions(margin, (area, grown, own) =>
      less.length > 0 ? own(area(polygons).subtract(grown(less))) : area(polygons),
    );
  }

  /** The connected regions that some anticlockwise polygons cover, when each is grown by a margin. */
  unitePolygons(polygons: Loops, margin: number): Vec2[][][] {
    return polygons.length > 0 ? this.#regions(margin, (_, grown) => grown(polygons)) : [];
  }

  #regions(
    margin: number,
    make: (area: AreaOf, grown: AreaOf, own: (section: CrossSection) => CrossSection) => CrossSection,
  ): Vec2[][][] {
    const { CrossSection } = this.#module;
    const owned: CrossSection[] = [];
    const own = (section: CrossSection): CrossSection => item(owned, owned.push(section) - 1);
    const area: AreaOf = (loops) => own(new CrossSection(loops as [number, number][][], "Positive"));
    try {
      const made = make(area, (loops) => own(area(loops).offset(margin, "Miter", 2)), own);
      const size = (loop: readonly Vec2[]): number =>
        sum(loop.keys(), (i) => orient2d([0, 0], item(loop, i), item(loop, (i + 1) % loop.length)));
      return own(made.simplify(margin / 4))
        .decompose()
        .map(own)
        .map((region) => region.toPolygons().sort((a, b) => size(b) - size(a)));
    } finally {
      for (const section of owned) section.delete();
    }
  }

  /** The size of the kernel's wasm memory in bytes. It can grow but not shrink, so it shows any leak. */
  get memory(): number {
    let bytes = 0;
    const probe = this.#module.Manifold.tetrahedron();
    const unmoved = probe.warpBatch((coordinates) => {
      bytes = coordinates.buffer.byteLength;
    });
    unmoved.delete();
    probe.delete();
    return bytes;
  }
}
