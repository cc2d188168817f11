// Meshes an OpenCascade solid. Faces are joined along their shared edges, never by the distance between points.
import { CHORD_TOLERANCE, DisjointSets, item, sum, TURN, type Vec2, type Vec3 } from "@manyview/geometry";
import { InputError, MAX_TRIANGLES } from "@manyview/part";
import {
  type Boundary,
  type BoundaryFace,
  compacted,
  hasThreeCorners,
  openEdges,
  positionsOf,
  renumbered,
  reversed,
} from "../boundary/boundary.ts";
import { remeshed } from "../boundary/remesh.ts";
import { areaWeightedNormals, orientedByNormals, subsample } from "../fit/fit.ts";
import { describeGaps } from "../messages.ts";
import { type FaceMesh, faceMeshOf, numbersTo, triangulationOf } from "./face-mesh.ts";
import { type OpenCascadeScope, type Shape, ShapeMap } from "./open-cascade.ts";
import { meshesOfSkipped } from "./skipped-faces.ts";
import { isElementary, surfaceOf } from "./surfaces.ts";

const MIN_FACETS_PER_CIRCLE = 32;

/** The mesher halves the angle that it is given. The small excess keeps rounding from adding a facet. */
const ANGLE_FACTOR = 2.001;

/** However coarse the mesh, its facets span at most this many times the usual angle. */
const MAX_ANGLE_COARSENESS = 3;

/** Irrational strides spread the barycentric weights of sample points evenly. */
const SAMPLE_STRIDES = [0.7549, 0.5698, 0.4142];

/** Keeps a sample point off the edges of its triangle. */
const MIN_SAMPLE_WEIGHT = 0.01;

/** Factors for the chord tolerance. The mesher sometimes fails on a face at one tolerance and succeeds at the next. */
const RETRIES = [1, 0.6, 0.25];

/** If a mesh has too many triangles, its chord tolerance is multiplied by the step, up to the maximum. */
const [COARSENESS_STEP, MAX_COARSENESS] = [4, 64];

/** Undefined if the mesher makes too many triangles. */
function meshed(scope: OpenCascadeScope, solid: Shape, coarseness: number): FaceMesh[] | undefined {
  const { oc } = scope;
  oc.BRepTools.Clean(solid, true);
  // The mesher keeps edges within half of the angle and half of the deflection that it is given.
  const angle =
    ((ANGLE_FACTOR * TURN) / MIN_FACETS_PER_CIRCLE) *
    Math.min(MAX_ANGLE_COARSENESS, Math.sqrt(Math.max(1, coarseness)));
  const deflection = 2 * CHORD_TOLERANCE * coarseness;
  const faces = scope.subShapes(solid, "FACE").map((shape) => scope.own(oc.TopoDS.Face(shape)));
  // The modeller knows a spline only by its triangles, so splines are meshed first, and finer.
  const splines = faces.filter((face) => !isElementary(scope.own(new oc.BRepAdaptor_Surface(face, false))));
  if (splines.length > 0)
    scope.own(new oc.BRepMesh_IncrementalMesh(scope.compound(splines), deflection / 2, false, angle, false));
  scope.own(new oc.BRepMesh_IncrementalMesh(solid, deflection, false, angle, false));
  const held = faces.map((face) => ({ face, triangulation: triangulationOf(scope, face) }));
  if (sum(held, ({ triangulation }) => triangulation?.mesh.NbTriangles() ?? 0) > MAX_TRIANGLES) return undefined;
  const meshes = held.flatMap(({ face, triangulation }) =>
    triangulation ? faceMeshOf(scope, face, triangulation) : [],
  );
  const skipped = held.flatMap(({ face, triangulation }) => (triangulation ? [] : face));
  return [...meshes, ...meshesOfSkipped(scope, skipped, meshes, { chord: deflection / 2, angle: angle / 2 })];
}

/** Adds the face's nodes to `points`. */
function boundaryFaceOf(scope: OpenCascadeScope, mesh: FaceMesh, points: Vec3[]): BoundaryFace {
  const { face, triangles: nodes, placeOf } = mesh;
  const before = points.length;
  for (const point of mesh.points) points.push(point);
  const backward = face.Orientation() === "TopAbs_REVERSED";
  const triangles = nodes.map((each) => renumbered(backward ? reversed(each) : each, (node) => before + node));

  // However few triangles a face has, these points are spread over all of them.
  const inner = (count: number): Vec2[] => {
    const some = subsample(nodes, count);
    return numbersTo(count).map((number) => {
      const corners = item(some, number % some.length).map(placeOf);
      const weights = SAMPLE_STRIDES.map((stride) => ((number * stride) % 1) ** 3 + MIN_SAMPLE_WEIGHT);
      const mean = (of: 0 | 1): number =>
        sum(corners.entries(), ([i, corner]) => item(weights, i) * corner[of]) / sum(weights, Number);
      return [mean(0), mean(1)];
    });
  };
  const { surface, noise } = surfaceOf(scope.own(new scope.oc.BRepAdaptor_Surface(face, false)), inner);
  return { surface: surface && orientedByNormals(surface, areaWeightedNormals(points, triangles)), noise, triangles };
}

function welded(scope: OpenCascadeScope, meshes: readonly FaceMesh[]): Boundary {
  const { oc } = scope;
  const points: Vec3[] = [];
  const same = new DisjointSets(sum(meshes, (mesh) => mesh.points.length));
  const chains = new ShapeMap<number[]>(scope);
  const unwelded = meshes.map((each) => {
    for (const { edge, nodes } of each.chains) {
      const chain = nodes.map((node) => points.length + node);
      const twin = oc.BRep_Tool.Degenerated(edge) ? chain.map(() => item(chain, 0)) : chains.getOrSet(edge, chain);
      if (twin.length === chain.length) for (const [i, node] of chain.entries()) same.join(node, item(twin, i));
    }
    return scope.nested(() => boundaryFaceOf(scope, each, points));
  });
  const faces = unwelded.map((face) => ({
    ...face,
    triangles: face.triangles.map((each) => renumbered(each, (node) => same.find(node))).filter(hasThreeCorners),
  }));
  return compacted({ points, faces });
}

export function tessellate(scope: OpenCascadeScope, solid: Shape, notes: string[]): Boundary {
  let gaps = "";
  for (let [coarseness, retry] = [1, 0]; retry < RETRIES.length; ) {
    const boundary = scope.nested(() => {
      const meshes = meshed(scope, solid, coarseness * item(RETRIES, retry));
      return meshes && remeshed(welded(scope, meshes), CHORD_TOLERANCE * coarseness);
    });
    if (!boundary || sum(boundary.faces, ({ triangles }) => triangles.length) > MAX_TRIANGLES) {
      coarseness *= COARSENESS_STEP;
      if (coarseness <= MAX_COARSENESS) continue;
      throw new InputError(
        `The solid is too complex. Even a coarse mesh of it has more than ${MAX_TRIANGLES} triangles.`,
      );
    }
    const open = openEdges(boundary.faces.flatMap(({ triangles }) => triangles));
    if (open.length === 0 && boundary.faces.length > 0) {
      if (coarseness > 1)
        notes.push(
          `The mesh is accurate to ${CHORD_TOLERANCE * coarseness} mm instead of ${CHORD_TOLERANCE} mm. A finer mesh would have more than ${MAX_TRIANGLES} triangles.`,
        );
      return boundary;
    }
    gaps = describeGaps(open.map((edge) => positionsOf(boundary.points, edge)));
    retry++;
  }
  throw new InputError(`The solid is not closed: ${gaps}. Repair it in the CAD system that made the file.`);
}
