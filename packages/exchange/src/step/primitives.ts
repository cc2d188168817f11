// Primitives as OpenCascade solids.

import {
  type Axis,
  arcOf,
  areaVector,
  between,
  box,
  curveOf,
  DisjointSets,
  distance,
  endOf,
  endsOf,
  exactBounds,
  type Frame,
  frameOf,
  getOrCreate,
  groupBy,
  heightOver,
  inflate,
  isMirrored,
  item,
  type MeshSolid,
  negate,
  normalAt,
  onAxis,
  type Prism,
  type Profile,
  pointOnCircle,
  projectOnto,
  ROUNDING_ERROR,
  type SweptPrimitive,
  scale,
  TURN,
  toWorld,
  unit,
  type Vec2,
  type Vec3,
  WORLD,
} from "@manyview/geometry";
import { InputError } from "@manyview/part";
import type { TopoDS_Edge, TopoDS_Wire } from "replicad-opencascadejs";
import { edgeKey, edgesAround, positionsOf, volumeWithin } from "../boundary/boundary.ts";
import type { OpenCascadeScope, Shape } from "./open-cascade.ts";
import { KernelFailure } from "./open-cascade.ts";

/** Each triangle becomes a face, and no system that reads STEP can work with more faces than this. */
const MAX_FACETS = 30_000;

function wireOf(scope: OpenCascadeScope, edges: readonly TopoDS_Edge[]): TopoDS_Wire {
  const wire = scope.own(new scope.oc.BRepBuilderAPI_MakeWire());
  for (const edge of edges) wire.Add(edge);
  return scope.own(wire.Wire());
}

function faceOf(scope: OpenCascadeScope, profile: Profile, place: (point: Vec2) => Vec3): Shape {
  const { oc } = scope;
  const edges = profile.map((segment, index) => {
    const end = endOf(profile, index);
    const [from, to, arc] = [scope.point(place(segment.from)), scope.point(place(end)), arcOf(segment, end)];
    if (!arc) return new oc.BRepBuilderAPI_MakeEdge(from, to);
    const middle = scope.point(place(pointOnCircle(arc.centre, arc.radius, arc.start + arc.sweep / 2)));
    return new oc.BRepBuilderAPI_MakeEdge(scope.own(scope.own(new oc.GC_MakeArcOfCircle(from, middle, to)).Value()));
  });
  const wire = wireOf(
    scope,
    edges.map((edge) => scope.own(scope.own(edge).Edge())),
  );
  return scope.own(scope.own(new oc.BRepBuilderAPI_MakeFace(wire, true)).Face());
}

function extruded(scope: OpenCascadeScope, frame: Frame, profile: Profile, from: number, to: number): Shape {
  const { oc } = scope;
  const base = faceOf(scope, profile, (point) => toWorld(frame, [...point, from]));
  const sweep = scope.own(new oc.gp_Vec(...scale(frame.axes[2], to - from)));
  return scope.own(scope.own(new oc.BRepPrimAPI_MakePrism(base, sweep, false, true)).Shape());
}

/** OpenCascade lists the walls of a prism first, in the order of their segments. */
function drafted(scope: OpenCascadeScope, { frame, profile, bottom, top }: Prism, topProfile: Profile): Shape {
  const { oc } = scope;
  const upright = extruded(scope, frame, profile, bottom, top);
  const faces = scope.subShapes(upright, "FACE");
  const up = scope.direction(frame.axes[2]);
  const base = scope.own(new oc.gp_Pln(scope.point(toWorld(frame, [0, 0, bottom])), up));
  const draft = scope.own(new oc.BRepOffsetAPI_DraftAngle(upright));
  for (const [index, segment] of profile.entries()) {
    const growth = heightOver(curveOf(segment, endOf(profile, index)), item(topProfile, index).from);
    if (Math.abs(growth) < ROUNDING_ERROR) continue;
    draft.Add(scope.own(oc.TopoDS.Face(item(faces, index))), up, Math.atan2(-growth, top - bottom), base, true);
    if (!draft.AddDone()) throw new KernelFailure("it could not draft a wall");
  }
  draft.Build();
  return scope.own(draft.Shape());
}

/** In mm. A prism is made this much longer than its mitres, so that they cut it right through. */
const MITRE_MARGIN = 1;

function mitred(scope: OpenCascadeScope, prism: Prism): Shape {
  const { frame, profile } = prism;
  const local = exactBounds({ ...prism, frame: WORLD });
  const { min, max } = inflate(local, MITRE_MARGIN);
  const [middle, reach] = [toWorld(frame, between(min, max)), distance(min, max)];
  const square = box(WORLD, { min: [-reach, -reach, 0], max: [reach, reach, reach] }).profile;
  return endsOf(prism).reduce(
    (solid, { surface }) => {
      const beyond = extruded(
        scope,
        frameOf(projectOnto(surface, middle), normalAt(surface, middle)),
        square,
        0,
        reach,
      );
      const cut = scope.own(new scope.oc.BRepAlgoAPI_Cut(solid, beyond));
      scope.own({ delete: () => cut.Clear() });
      return scope.own(cut.Shape());
    },
    extruded(scope, frame, profile, min[2], max[2]),
  );
}

export function sweptSolid(scope: OpenCascadeScope, primitive: SweptPrimitive): Shape {
  const { oc } = scope;
  const { frame, profile } = primitive;
  const z = frame.axes[2];
  if (primitive.kind === "prism") {
    if (primitive.topProfile) return drafted(scope, primitive, primitive.topProfile);
    return primitive.slopes
      ? mitred(scope, primitive)
      : extruded(scope, frame, profile, primitive.bottom, primitive.top);
  }
  const { start, sweep } = primitive.sector ?? { start: 0, sweep: TURN };
  const section = faceOf(scope, profile, (point) =>
    toWorld(frame, [...pointOnCircle([0, 0], onAxis(point) ? 0 : point[0], start), point[1]]),
  );
  const axis = scope.own(new oc.gp_Ax1(scope.point(frame.origin), scope.direction(isMirrored(frame) ? negate(z) : z)));
  return scope.own(scope.own(new oc.BRepPrimAPI_MakeRevol(section, axis, sweep, false)).Shape());
}

/** A solid with a planar face for each triangle. The faces are built with shared edges, so they need no sewing. */
export function meshSolid(scope: OpenCascadeScope, { points, faces }: MeshSolid): Shape {
  const { oc } = scope;
  const triangles = faces.flatMap((face) => face.triangles);
  if (triangles.length > MAX_FACETS)
    throw new InputError(
      `The part contains a mesh of ${triangles.length} triangles. The limit for STEP is ${MAX_FACETS}. Export it as STL or 3MF.`,
    );
  const vertices = points.map((at) => scope.own(scope.own(new oc.BRepBuilderAPI_MakeVertex(scope.point(at))).Vertex()));
  const edges = new Map<number, TopoDS_Edge>();
  const edgeOf = ([from, to]: [number, number]): TopoDS_Edge => {
    if (from > to) return scope.own(oc.TopoDS.Edge(scope.own(edgeOf([to, from]).Reversed())));
    return getOrCreate(edges, edgeKey(from, to), () =>
      scope.own(scope.own(new oc.BRepBuilderAPI_MakeEdge(item(vertices, from), item(vertices, to))).Edge()),
    );
  };
  const linked = new DisjointSets(points.length);
  for (const [from, to] of triangles.flatMap(edgesAround)) linked.join(from, to);
  const shells = [...groupBy(triangles, ([corner]) => linked.find(corner)).values()];

  const [builder, solid] = [scope.own(new oc.TopoDS_Builder()), scope.own(new oc.TopoDS_Solid())];
  builder.MakeSolid(solid);
  for (const members of shells.sort((a, b) => volumeWithin(points, b) - volumeWithin(points, a))) {
    const shell = scope.own(new oc.TopoDS_Shell());
    builder.MakeShell(shell);
    for (const triangle of members) {
      const normal = scope.direction(unit(areaVector(positionsOf(points, triangle))));
      const plane = scope.own(new oc.gp_Pln(scope.point(item(points, triangle[0])), normal));
      const face = scope.own(
        new oc.BRepBuilderAPI_MakeFace(plane, wireOf(scope, edgesAround(triangle).map(edgeOf)), false),
      );
      builder.Add(shell, scope.own(face.Face()));
    }
    shell.Closed(true);
    builder.Add(solid, shell);
  }
  return solid;
}

/** A copy of a shape that is given in a frame, which may be mirrored. */
export function placed(scope: OpenCascadeScope, shape: Shape, { origin, axes: [x, y, z] }: Frame): Shape {
  const row = (axis: Axis): [number, number, number, number] => [x[axis], y[axis], z[axis], origin[axis]];
  const placement = scope.own(new scope.oc.gp_Trsf());
  placement.SetValues(...row(0), ...row(1), ...row(2));
  return scope.own(scope.own(new scope.oc.BRepBuilderAPI_Transform(shape, placement, true, false)).Shape());
}
