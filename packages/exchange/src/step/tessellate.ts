// Meshes an OpenCascade solid. Faces are welded along the edges that they share, never by nearness.
import {
  CHORD_TOLERANCE,
  DisjointSets,
  item,
  sum,
  type Triangle,
  TURN,
  type Vec2,
  type Vec3,
} from "@manyview/geometry";
import { InputError, MAX_TRIANGLES } from "@manyview/part";
import type { Poly_Triangulation, TopLoc_Location, TopoDS_Face } from "replicad-opencascadejs";
import {
  type Boundary,
  compacted,
  hasThreeCorners,
  openEdges,
  positionsOf,
  type Region,
  renumbered,
  reversed,
} from "../boundary/boundary.ts";
import { remeshed } from "../boundary/remesh.ts";
import { areasOf, facing, thinned } from "../fit/fit.ts";
import { whereOpen } from "../wording.ts";
import { type Shape, ShapeMap, taken, type Workshop } from "./open-cascade.ts";
import { isElementary, surfaceOf } from "./surfaces.ts";

const LEAST_FACETS = 32;

/** Multiples of the chord tolerance. The mesher now and then fails on a face at one, and succeeds at the next. */
const RETRIES = [1, 0.6, 0.25];
const MOST_COARSENESS = 64;

interface MeshedFace {
  readonly face: TopoDS_Face;
  readonly mesh: Poly_Triangulation;
  readonly location: TopLoc_Location;
}

const numbersTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);

function meshed(shop: Workshop, solid: Shape, coarseness: number): MeshedFace[] {
  const { oc } = shop;
  oc.BRepTools.Clean(solid, true);
  // The mesher keeps edges within half of the angle and half of the deflection that it is given.
  const angle = ((2.001 * TURN) / LEAST_FACETS) * Math.min(3, Math.sqrt(Math.max(1, coarseness)));
  const deflection = 2 * CHORD_TOLERANCE * coarseness;
  const faces = shop.within(solid, "FACE").map((shape) => shop.own(oc.TopoDS.Face(shape)));
  // Its triangles are all that will be known of a spline, so they are made first, and finer.
  const splines = faces.filter((face) => !isElementary(shop.own(new oc.BRepAdaptor_Surface(face, false))));
  if (splines.length > 0)
    shop.own(new oc.BRepMesh_IncrementalMesh(shop.compound(splines), deflection / 2, false, angle, false));
  shop.own(new oc.BRepMesh_IncrementalMesh(solid, deflection, false, angle, false));
  return faces.flatMap((face) => {
    const location = shop.own(new oc.TopLoc_Location());
    const mesh = shop.own(oc.BRep_Tool.Triangulation(face, location, 0));
    return mesh && mesh.NbTriangles() > 0 ? [{ face, mesh, location }] : [];
  });
}

/** Adds the face's nodes to `points`. */
function regionOf(shop: Workshop, { face, mesh, location }: MeshedFace, points: Vec3[]): Region {
  const before = points.length - 1;
  const placement = shop.own(location.Transformation());
  for (const node of numbersTo(mesh.NbNodes())) {
    const point = mesh.Node(node);
    point.Transform(placement);
    points.push(taken(point));
  }
  const nodes = numbersTo(mesh.NbTriangles()).map((number): Triangle => {
    const triangle = shop.own(mesh.Triangle(number));
    return [triangle.Value(1), triangle.Value(2), triangle.Value(3)];
  });
  const backward = face.Orientation() === "TopAbs_REVERSED";
  const triangles = nodes.map((each) => renumbered(backward ? reversed(each) : each, (node) => before + node));

  // However few triangles a face has, these points are spread over all of them.
  const inner = (count: number): Vec2[] => {
    const some = thinned(nodes, count);
    return numbersTo(count).map((number) => {
      const corners = item(some, number % some.length).map((node) => shop.own(mesh.UVNode(node)));
      const weights = [0.7549, 0.5698, 0.4142].map((stride) => ((number * stride) % 1) ** 3 + 0.01);
      const mean = (of: "X" | "Y"): number =>
        sum(corners.entries(), ([i, corner]) => item(weights, i) * corner[of]()) / sum(weights, Number);
      return [mean("X"), mean("Y")];
    });
  };
  const { surface, noise } = surfaceOf(shop.own(new shop.oc.BRepAdaptor_Surface(face, false)), inner);
  return { surface: surface && facing(surface, areasOf(points, triangles)), noise, triangles };
}

function welded(shop: Workshop, meshes: readonly MeshedFace[]): Boundary {
  const { oc } = shop;
  const points: Vec3[] = [];
  const same = new DisjointSets(sum(meshes, ({ mesh }) => mesh.NbNodes()));
  const chains = new ShapeMap<number[]>(shop);
  const regions = meshes.map((each) => {
    for (const shape of shop.within(each.face, "EDGE")) {
      const edge = shop.own(oc.TopoDS.Edge(shape));
      const polygon = shop.own(oc.BRep_Tool.PolygonOnTriangulation(edge, each.mesh, each.location));
      if (!polygon) continue;
      const chain = numbersTo(polygon.NbNodes()).map((number) => points.length + polygon.Node(number) - 1);
      const twin = oc.BRep_Tool.Degenerated(edge) ? chain.map(() => item(chain, 0)) : chains.claim(edge, chain);
      if (twin.length === chain.length) for (const [i, node] of chain.entries()) same.join(node, item(twin, i));
    }
    return shop.scope(() => regionOf(shop, each, points));
  });
  const faces = regions.map((region) => ({
    ...region,
    triangles: region.triangles.map((each) => renumbered(each, (node) => same.find(node))).filter(hasThreeCorners),
  }));
  return compacted({ points, faces });
}

export function tessellate(shop: Workshop, solid: Shape, notes: string[]): Boundary {
  let gaps = "";
  for (let [coarseness, retry] = [1, 0]; retry < RETRIES.length; ) {
    const boundary = shop.scope(() => {
      const meshes = meshed(shop, solid, coarseness * item(RETRIES, retry));
      if (sum(meshes, ({ mesh }) => mesh.NbTriangles()) > MAX_TRIANGLES) return undefined;
      return remeshed(welded(shop, meshes), CHORD_TOLERANCE * coarseness);
    });
    if (!boundary || sum(boundary.faces, ({ triangles }) => triangles.length) > MAX_TRIANGLES) {
      coarseness *= 4;
      if (coarseness <= MOST_COARSENESS) continue;
      throw new InputError(`The solid is too intricate: even a coarse mesh of it has over ${MAX_TRIANGLES} triangles.`);
    }
    const open = openEdges(boundary.faces.flatMap(({ triangles }) => triangles));
    if (open.length === 0 && boundary.faces.length > 0) {
      if (coarseness > 1)
        notes.push(
          `The solid is meshed to ${CHORD_TOLERANCE * coarseness} mm, not ${CHORD_TOLERANCE}, to keep within ${MAX_TRIANGLES} triangles.`,
        );
      return boundary;
    }
    gaps = whereOpen(open.map((edge) => positionsOf(boundary.points, edge)));
    retry++;
  }
  throw new InputError(`The solid's faces do not close: ${gaps}. Heal it in the system that wrote it.`);
}
