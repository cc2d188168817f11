// A primitive with its facets, ready to cut space. Shapes that are the same solid share one, so it is cut only once.
import {
  AXES,
  type Axis,
  type Bounds,
  boundsOf,
  boundsOverlap,
  centreOf,
  cornersOf,
  dot,
  type Frame,
  facet,
  heightAbove,
  item,
  type Plane,
  type Polyhedron,
  type Primitive,
  parallel,
  plane,
  sum,
  TOLERANCE,
  toLocal,
  type Vec3,
} from "@manyview/geometry";

/** Well within the half tolerance by which pieces stop short of their faces. */
const NEAR = TOLERANCE / 4;

/** A cut costs a fixed amount, and the same again for about this many facets. */
const FACETS_PER_WEIGHT = 16;
/** A primitive with more facets is large, and a tile holds only some of them. */
const MAX_FACETS_COUNTED = 64;

export class FacetedPrimitive {
  readonly exact: Primitive;
  readonly polyhedron: Polyhedron;
  /** Whether it is a mesh. A mesh agrees with other primitives only within the deviation of its faces. */
  readonly imported: boolean;
  /** In the part frame. */
  readonly bounds: Bounds;
  /** Equal for primitives that are the same solid, whatever their frames. */
  readonly key: string;
  /** For each axis of the part frame, the coordinates at which it ends or has a flat face. */
  readonly levels: readonly [number[], number[], number[]] = [[], [], []];
  readonly #points: readonly Vec3[];
  readonly #planes: readonly Plane[];

  constructor(exact: Primitive, partFrame: Frame) {
    this.exact = exact;
    this.polyhedron = facet(exact, partFrame);
    const points = this.polyhedron.points.map((point) => toLocal(partFrame, point));
    this.#points = points;
    this.imported = exact.kind === "mesh";
    const facets = this.imported ? [] : this.polyhedron.facets;
    // The part frame has the world's origin, so `toLocal` serves for directions too.
    this.#planes = facets.map(({ plane: { point, normal } }) =>
      plane(toLocal(partFrame, point), toLocal(partFrame, normal)),
    );
    this.bounds = boundsOf(points);
    const middles = facets.map(({ loops }) => centreOf(loops.flat().map((index) => item(points, index))));
    this.key = keyOf([...points, ...middles]);
    const mark = (axis: Axis, { point, normal }: Plane): void => {
      if (parallel(normal, partFrame.axes[axis])) this.levels[axis].push(toLocal(partFrame, point)[axis]);
    };
    for (const axis of AXES) {
      this.levels[axis].push(this.bounds.min[axis], this.bounds.max[axis]);
      for (const { surface } of this.imported ? this.polyhedron.faces : [])
        if (surface.kind === "plane") mark(axis, surface);
      for (const { plane } of facets) mark(axis, plane);
    }
  }

  /** The cost of cutting with it, relative to other primitives. */
  get weight(): number {
    return this.imported ? 1 : 1 + Math.min(this.polyhedron.facets.length, MAX_FACETS_COUNTED) / FACETS_PER_WEIGHT;
  }

  contains(other: FacetedPrimitive): boolean {
    return boundsOverlap(this.bounds, other.bounds) && this.#planes.every((plane) => other.#behind(plane));
  }

  /** Where a solid lies, judged only by its bounds and by the primitives that contain it. This avoids most cuts. */
  locate(bounds: Bounds, containers: readonly FacetedPrimitive[]): "inside" | "outside" | "across" {
    if (!boundsOverlap(bounds, this.bounds, -NEAR)) return "outside";
    const corners = cornersOf(bounds);
    const behind = (plane: Plane): boolean =>
      corners.every((corner) => heightAbove(plane, corner) < NEAR) ||
      containers.some((holder) => holder.#behind(plane));
    return this.#planes.every(behind) ? "inside" : "across";
  }

  #behind(plane: Plane): boolean {
    return this.#points.every((point) => heightAbove(plane, point) < NEAR);
  }
}

/** Waves that have no period in common, in radians for each mm. */
const WAVES: readonly Vec3[] = [
  [1.371, 0.413, -0.772],
  [-0.529, 1.203, 0.911],
  [0.847, -0.958, 1.129],
  [0.0913, 0.0571, 0.0337],
  [-2.213, -1.741, 0.377],
  [0.293, 2.471, -1.877],
];

/** It keeps a point at the origin from adding nothing to the first sum. */
const WAVE_PHASE = 0.382;
/** The sums are rounded to this: far above their noise, and below the effect of moving a point by the tolerance. */
const KEY_STEP = 1e-5;

/**
 * Hashes a set of points, whatever their order. Rounding each coordinate would let the noise in any one of thousands
 * tell equal solids apart, so a few sums over all of them are rounded instead.
 */
function keyOf(points: readonly Vec3[]): string {
  const sums = WAVES.map((wave, phase) => sum(points, (point) => Math.sin(dot(wave, point) + phase + WAVE_PHASE)));
  return [points.length, ...sums.map((total) => Math.round(total / KEY_STEP).toString(36))].join(":");
}
