// The faceted form of a primitive, which is what the kernel cuts.
import type { Frame } from "./frame.ts";
import type { Face, Plane } from "./surface.ts";
import type { Vec3 } from "./vector.ts";

export interface Facet {
  readonly face: Face;
  readonly plane: Plane;
  /** Indices of points, with the facet on their left seen from outside. A ring has two loops. */
  readonly loops: readonly (readonly number[])[];
  /** An imported facet comes as triangles, and has no loops. */
  readonly triangles?: readonly (readonly number[])[];
}

/** Its corners lie on the primitive that it approximates. */
export interface Polyhedron {
  readonly frame: Frame;
  readonly points: readonly Vec3[];
  readonly faces: readonly Face[];
  readonly facets: readonly Facet[];
  /** For each point, the step that moves its faces outward by 1 mm. Only a mesh gives these: its facets are too rough. */
  readonly steps?: readonly Vec3[];
}
