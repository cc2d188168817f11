// The mesh of one face, before it is joined to its neighbours.
import type { Triangle, Vec2, Vec3 } from "@manyview/geometry";
import type { Poly_Triangulation, TopLoc_Location, TopoDS_Edge, TopoDS_Face } from "replicad-opencascadejs";
import { type OpenCascadeScope, readAndFree } from "./open-cascade.ts";

/** The nodes along one edge of a face, in the order of the edge's parameter. */
export interface Chain {
  readonly edge: TopoDS_Edge;
  readonly nodes: readonly number[];
  /** The edge's parameter at each node. */
  parameters(): number[];
}

export interface FaceMesh {
  readonly face: TopoDS_Face;
  readonly points: readonly Vec3[];
  /** Anticlockwise in (u, v), whichever way the face is turned. */
  readonly triangles: readonly Triangle[];
  readonly chains: readonly Chain[];
  /** The (u, v) of a node. */
  placeOf(node: number): Vec2;
}

/** The triangles that OpenCascade holds for a face. */
export interface Triangulation {
  readonly mesh: Poly_Triangulation;
  readonly location: TopLoc_Location;
}

export const numbersTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);

export function triangulationOf(scope: OpenCascadeScope, face: TopoDS_Face): Triangulation | undefined {
  const location = scope.own(new scope.oc.TopLoc_Location());
  const mesh = scope.own(scope.oc.BRep_Tool.Triangulation(face, location, 0));
  return mesh && mesh.NbTriangles() > 0 ? { mesh, location } : undefined;
}

/** The points are in the world, and are counted from 0. */
export function contentOf(
  scope: OpenCascadeScope,
  { mesh, location }: Triangulation,
): Pick<FaceMesh, "points" | "triangles"> {
  return scope.nested(() => {
    const placement = scope.own(location.Transformation());
    const points = numbersTo(mesh.NbNodes()).map((node) => {
      const point = mesh.Node(node);
      point.Transform(placement);
      return readAndFree(point);
    });
    const triangles = numbersTo(mesh.NbTriangles()).map((number): Triangle => {
      const triangle = scope.own(mesh.Triangle(number));
      return [triangle.Value(1) - 1, triangle.Value(2) - 1, triangle.Value(3) - 1];
    });
    return { points, triangles };
  });
}

export function faceMeshOf(scope: OpenCascadeScope, face: TopoDS_Face, triangulation: Triangulation): FaceMesh {
  const { oc } = scope;
  const { mesh, location } = triangulation;
  const chains = scope.subShapes(face, "EDGE").flatMap((shape): Chain[] => {
    const edge = scope.own(oc.TopoDS.Edge(shape));
    const polygon = scope.own(oc.BRep_Tool.PolygonOnTriangulation(edge, mesh, location));
    if (!polygon) return [];
    const numbers = numbersTo(polygon.NbNodes());
    const nodes = numbers.map((number) => polygon.Node(number) - 1);
    return [{ edge, nodes, parameters: () => numbers.map((number) => polygon.Parameter(number)) }];
  });
  const placeOf = (node: number): Vec2 => {
    const place = scope.own(mesh.UVNode(node + 1));
    return [place.X(), place.Y()];
  };
  return { face, ...contentOf(scope, triangulation), chains, placeOf };
}
