// Parts with blends and drafts, each written as features and also made by OpenCascade's own fillet, chamfer and draft.
import { directionToWorld, toWorld } from "@manyview/geometry";
import * as cad from "replicad";

/** A point, or a point with the point of the arc that leads to it. */
function outline(points) {
  const ends = [...points.slice(1), points[0]];
  const pen = ends.reduce(
    (path, each) => (each.via ? path.threePointsArcTo(each.to, each.via) : path.lineTo(each)),
    cad.draw(points[0].to ?? points[0]),
  );
  return pen.close();
}

const prism = (drawing, from, to) => drawing.sketchOnPlane("XY", from).extrude(to - from);
const slab = (width, length, from, to, radius = 0) => prism(cad.drawRoundedRectangle(width, length, radius), from, to);
const rod = (diameter, from, to, [x, y] = [0, 0]) => cad.makeCylinder(diameter / 2, to - from, [x, y, from]);

const middleOf = (edge) => edge.pointAt(0.5).toTuple();
const near = (a, b) => Math.abs(a - b) < 1e-6;

/** The edges at a level, within a distance of the z axis both ways. */
const level =
  (z, within = Infinity) =>
  (edge) =>
    [edge.startPoint.toTuple(), middleOf(edge)].every(
      ([x, y, own]) => near(own, z) && Math.max(Math.abs(x), Math.abs(y)) < within,
    );
const rising =
  (within = Infinity) =>
  (edge) =>
    !near(edge.startPoint.z, edge.endPoint.z) &&
    middleOf(edge)
      .slice(0, 2)
      .every((each) => Math.abs(each) < within);
const either =
  (...tests) =>
  (edge) =>
    tests.some((test) => test(edge));

/** The plate is 100 by 80 by 20. Its top is at z = 20, and its middle on the z axis. */
const plate = () => slab(100, 80, 0, 20);

/** Tilts the upright faces that pass a test about a level, so that the material narrows upward. Arcs become cones. */
function draft(shape, degrees, z, test) {
  const oc = cad.getOC();
  const maker = new oc.BRepOffsetAPI_DraftAngle(shape.wrapped);
  const up = new oc.gp_Dir(0, 0, 1);
  const upright = shape.faces.filter(({ boundingBox: { depth, center } }) => depth > 1 && test(center));
  for (const face of upright)
    maker.Add(face.wrapped, up, (degrees * Math.PI) / 180, new oc.gp_Pln(new oc.gp_Pnt(0, 0, z), up), true);
  maker.Build();
  return cad.cast(maker.Shape());
}
const inner = ([x, y]) => Math.abs(x) < 45 && Math.abs(y) < 35;

/**
 * `pick(low, high)` gives a random size. Each part is a list of features and a function that makes its peer.
 * `kind` is "chamfer" or "fillet".
 */
export function blendedParts(frame, pick, kind) {
  const at = (x, y, z) => ({
    origin: toWorld(frame, [x, y, z]),
    z: directionToWorld(frame, [0, 0, 1]),
    x: frame.axes[0],
  });
  const base = { id: "base", class: "block", params: { width: 100, length: 80, height: 20 }, at: at(0, 0, 0) };
  const cut = (cls, params, more = {}) => ({
    id: "p",
    class: cls,
    params,
    attach: { top: "base.top" },
    at: at(0, 0, 20),
    ...more,
  });
  const added = (cls, params, more = {}) => ({ ...cut(cls, params), attach: { bottom: "base.top" }, ...more });
  const size = pick(0.5, 3);
  const blend = (...edges) => ({
    id: "b",
    class: kind,
    params: { [kind === "fillet" ? "radius" : "distance"]: size },
    edges,
  });
  const blended = (shape, test) => shape[kind](size, (edges) => edges.when(({ element }) => test(element)));
  const [width, length, depth, radius, angle] = [pick(30, 60), pick(25, 45), pick(8, 15), pick(5, 9), pick(1, 6)];
  const floor = 20 - depth;
  const pocket = (cornerRadius = 0) => plate().cut(slab(width, length, floor, 20, cornerRadius));
  const [RIM, FLOOR, CORNERS] = [
    ["base.top", "p.walls"],
    ["p.bottom", "p.walls"],
    ["p.walls", "p.walls"],
  ];
  const ell = [
    [-30, -20],
    [pick(20, 30), -22],
    [28, pick(-2, 4)],
    [pick(-5, 2), 0],
    [-4, 22],
    [-32, 20],
  ];
  const dee = [{ to: [10, -15], via: [-pick(15, 22), 0] }, [10, 15]];
  const keyhole = [{ to: [12, -6], via: [-pick(15, 20), 0] }, [32, -6], [32, 6], [12, 6]];
  const island = [
    [-22, -12],
    [-12, -12],
    [-15, pick(2, 8)],
  ];
  const drawn = (cls, points, islands = []) => ({
    ...(cls === "profile_pocket" ? cut(cls, { depth }) : added(cls, { height: depth })),
    profile: { outline: points, islands },
  });
  const hollow = (points) => plate().cut(prism(outline(points), floor, 20));
  const withIsland = () => hollow(ell).fuse(prism(outline(island), floor, 20));
  const part = (peer, ...features) => ({ features: [base, ...features], peer });
  const sized = (feature, more) => ({ ...feature, params: { ...feature.params, ...more } });
  const box = cut("pocket", { width, length, depth });
  const pad = added("protrusion", { width, length, height: depth });
  const withPad = () => plate().fuse(slab(width, length, 20, 20 + depth));
  const common = {
    "a block's top": part(() => blended(plate(), level(20)), blend(["base.top", "base.walls"])),
    "a sharp rim": part(() => blended(pocket(), level(20, 45)), box, blend(RIM)),
    "a sharp floor": part(() => blended(pocket(), level(floor)), box, blend(FLOOR)),
    "a rounded rim and floor": part(
      () => blended(pocket(radius), either(level(20, 45), level(floor))),
      sized(box, { cornerRadius: radius }),
      blend(RIM, FLOOR),
    ),
    "the rim of a profile with an island": part(
      () => blended(withIsland(), level(20, 45)),
      drawn("profile_pocket", ell, [island]),
      blend(RIM),
    ),
    "the floor of a profile with an island": part(
      () => blended(withIsland(), level(floor)),
      drawn("profile_pocket", ell, [island]),
      blend(FLOOR),
    ),
    "the rim of a D": part(() => blended(hollow(dee), level(20, 45)), drawn("profile_pocket", dee), blend(RIM)),
    "the floor of a D": part(() => blended(hollow(dee), level(floor)), drawn("profile_pocket", dee), blend(FLOOR)),
    "the corners of a D": part(
      () => blended(hollow(dee), (edge) => rising(45)(edge) && near(middleOf(edge)[0], 10)),
      drawn("profile_pocket", dee),
      blend(CORNERS),
    ),
    "the rim of a keyhole": part(
      () => blended(hollow(keyhole), level(20, 45)),
      drawn("profile_pocket", keyhole),
      blend(RIM),
    ),
    "the foot and top of a pad": part(
      () => blended(withPad(), either(level(20, 45), level(20 + depth))),
      pad,
      blend(RIM, ["p.top", "p.walls"]),
    ),
    "a drafted rim and floor": part(
      () => blended(draft(pocket(radius), angle, 20, inner), either(level(20, 45), level(floor))),
      sized(box, { cornerRadius: radius, draft: angle }),
      blend(RIM, FLOOR),
    ),
    "the foot of a drafted pad": part(
      () => blended(draft(withPad(), angle, 20, inner), level(20, 45)),
      sized(pad, { draft: angle }),
      blend(RIM),
    ),
    "one edge between slanting walls": part(
      () =>
        blended(
          plate().fuse(prism(outline(ell), 20, 20 + depth)),
          (edge) => level(20 + depth)(edge) && middleOf(edge)[1] < -20,
        ),
      drawn("profile_protrusion", ell),
      blend(["p.top", "p.wall1"]),
    ),
    "a slot across a bar": {
      features: [
        { ...base, class: "cylinder", params: { diameter: 60, height: 20 } },
        cut("through_slot", { width: 20, length: 60, depth }),
        blend(FLOOR),
      ],
      peer: () =>
        blended(rod(60, 0, 20).cut(slab(20, 70, floor, 20)), (edge) => level(floor)(edge) && edge.geomType === "LINE"),
    },
    "two pockets that cross": part(
      () => blended(pocket().cut(slab(14, 64, floor, 20)), level(floor)),
      box,
      { ...cut("pocket", { width: 14, length: 64, depth }), id: "q" },
      blend(FLOOR, ["q.bottom", "q.walls"]),
    ),
    "a loop over corners that another feature has rounded": part(
      () => blended(pocket(radius), level(20, 45)),
      box,
      { id: "r", class: "fillet", params: { radius }, edges: [CORNERS] },
      blend(RIM, ["base.top", "r.face"]),
    ),
  };
  if (kind === "chamfer") return common;
  const floorOf = (shape) => blended(shape, level(floor));
  const step = {
    ...cut("step", { width: 20, depth, floorRadius: size }),
    attach: Object.fromEntries(["top", "front", "back", "left"].map((face) => [face, `base.${face}`])),
  };
  return {
    ...common,
    "a pad's foot, round its corners": part(
      () => blended(withPad(), either(level(20, 45), rising(39))),
      pad,
      blend(RIM, CORNERS),
    ),
    "every edge of a block": part(
      () => blended(plate(), () => true),
      blend(["base.top", "base.walls"], ["base.bottom", "base.walls"], ["base.walls", "base.walls"]),
    ),
    "every edge of a pocket": part(
      () => blended(pocket(), either(level(20, 45), level(floor), rising(39))),
      box,
      blend(RIM, FLOOR, CORNERS),
    ),
    "the balls of a drafted pocket": part(
      () => blended(draft(pocket(), angle, 20, inner), either(level(floor), rising(39))),
      sized(box, { draft: angle }),
      blend(FLOOR, CORNERS),
    ),
    "a draft": part(() => draft(pocket(radius), angle, 20, inner), sized(box, { cornerRadius: radius, draft: angle })),
    "a draft with an island": part(
      () => draft(withIsland(), angle, 20, inner),
      sized(drawn("profile_pocket", ell, [island]), { draft: angle }),
    ),
    "the draft of a D": part(
      () => draft(hollow(dee), angle, 20, inner),
      sized(drawn("profile_pocket", dee), { draft: angle }),
    ),
    "a floor radius": part(() => floorOf(pocket(radius)), sized(box, { cornerRadius: radius, floorRadius: size })),
    "a floor radius as large as the corners": part(
      () => blended(pocket(), either(level(floor), rising(39))),
      sized(box, { cornerRadius: size, floorRadius: size }),
    ),
    "a floor radius with a draft": part(
      () => floorOf(draft(pocket(radius), angle, 20, inner)),
      sized(box, { cornerRadius: radius, floorRadius: size, draft: angle }),
    ),
    "a floor radius round an island": part(
      () => floorOf(withIsland()),
      sized(drawn("profile_pocket", ell, [island]), { floorRadius: size }),
    ),
    "the floor radius of a keyhole": part(
      () => floorOf(hollow(keyhole)),
      sized(drawn("profile_pocket", keyhole), { floorRadius: size }),
    ),
    "the floor radius of a step": part(
      () =>
        blended(
          plate().cut(slab(40, 90, floor, 20).translateX(-50)),
          (edge) => level(floor)(edge) && near(middleOf(edge)[0], -30),
        ),
      step,
    ),
  };
}
