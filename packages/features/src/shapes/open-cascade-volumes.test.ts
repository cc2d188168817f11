// Shapes of seeded random sizes in skew frames, against solids that OpenCascade builds with its own operations.
import { exportPart } from "@manyview/engine";
import fc from "fast-check";
import * as cad from "replicad";
import { beforeAll, expect, test } from "vitest";
import { load } from "../../../../test/support/parts.ts";
import { OpenCascadeScope } from "../../../exchange/src/step/open-cascade.ts";

beforeAll(() => OpenCascadeScope.run(({ oc }) => cad.setOC(oc)));

const RUNS = Number(process.env.MANYVIEW_SHAPE_RUNS ?? 2);
const H = 30;
const rod = (diameter, low, high) => cad.makeCylinder(diameter / 2, high - low, [0, 0, low]);
const slab = (width, length, low, high) => cad.makeBox([-width / 2, -length / 2, low], [width / 2, length / 2, high]);
const rim = (diameter, z) => (edges) =>
  edges.inPlane("XY", z).ofLength((length) => Math.abs(length - Math.PI * diameter) < 1e-6);

/** A rod whose side OpenCascade has drafted about the level `neutral`. A positive angle narrows it upward. */
function draftedRod(diameter, low, high, neutral, degrees) {
  const [oc, solid] = [cad.getOC(), rod(diameter, low, high)];
  const [side] = new cad.FaceFinder().ofSurfaceType("CYLINDRE").find(solid);
  const [builder, up] = [new oc.BRepOffsetAPI_DraftAngle(solid.wrapped), cad.asDir([0, 0, 1])];
  builder.Add(side.wrapped, up, (degrees * Math.PI) / 180, new oc.gp_Pln(cad.asPnt([0, 0, neutral]), up), true);
  builder.Build();
  return cad.cast(builder.Shape());
}

const BAR = { class: "cylinder", params: { diameter: 50, height: H } };
const BLOCK = { class: "block", params: { width: 60, length: 50, height: H } };
const [TOP, THROUGH] = [{ top: "base.top" }, { top: "base.top", bottom: "base.bottom" }];
const AXIS = { axis: { type: "coaxial", to: "base.side" } };
const ALONG = {
  attach: { ...TOP, front: "base.front", back: "base.back" },
  position: { x: { from: "base.left", distance: 30 } },
};
const under = (value) => ({ place: { type: "distance", face: "top", to: "base.top", value } });

/** Each gives a body, the features on it, and the same solid. `within` gives a random size between two others. */
const SHAPES = {
  "a chamfered hole"(within) {
    const params = { diameter: within(4, 20), entryChamfer: within(0.2, 3), exitChamfer: within(0.2, 3) };
    const solid = rod(50, 0, H)
      .cut(rod(params.diameter, 0, H))
      .chamfer(params.entryChamfer, rim(params.diameter, H))
      .chamfer(params.exitChamfer, rim(params.diameter, 0));
    return [BAR, [{ class: "through_hole", params, attach: THROUGH, constraints: AXIS }], solid];
  },
  "a stepped hole"(within) {
    const [d, top, bottom, a, b, cone] = [
      within(4, 10),
      within(16, 30),
      within(12, 20),
      within(3, 9),
      within(3, 9),
      within(0.5, 2),
    ];
    const params = {
      diameter: d,
      entryDiameter1: top,
      entryDepth1: a,
      entryDiameter2: d + 2 * cone,
      exitDiameter1: bottom,
      exitDepth1: b,
      exitChamfer: 1,
    };
    const solid = rod(50, 0, H)
      .cut(rod(d, 0, H))
      .cut(rod(top, H - a, H))
      .cut(rod(bottom, 0, b))
      .chamfer(1, rim(bottom, 0));
    return [
      BAR,
      [{ class: "stepped_hole", params, attach: THROUGH, constraints: AXIS }],
      solid.chamfer(cone, rim(d, H - a)),
    ];
  },
  "a drafted boss"(within) {
    const params = { diameter: within(20, 40), height: within(3, 15), draft: within(0.5, 20) };
    const boss = draftedRod(params.diameter, H, H + params.height, H, params.draft);
    return [
      BAR,
      [{ class: "boss", params, attach: { bottom: "base.top" }, constraints: AXIS }],
      rod(50, 0, H).fuse(boss),
    ];
  },
  "a turned step"(within) {
    const params = {
      diameter: within(10, 30),
      length: within(6, 20),
      draft: within(0.5, 10),
      floorRadius: within(0.3, 4),
    };
    const journal = draftedRod(params.diameter, H - params.length, H, H, params.draft);
    const root = params.diameter + 2 * params.length * Math.tan((params.draft * Math.PI) / 180);
    const solid = rod(50, 0, H - params.length)
      .fuse(journal)
      .fillet(params.floorRadius, rim(root, H - params.length));
    return [BAR, [{ class: "turned_step", params, attach: TOP }], solid];
  },
  "a groove in a hexagon"(within) {
    const [acrossFlats, params] = [
      within(30, 50),
      { diameter: within(15, 25), width: within(3, 8), floorRadius: within(0.2, 1.4) },
    ];
    const hexagon = cad
      .drawPolysides(acrossFlats / Math.sqrt(3), 6)
      .sketchOnPlane()
      .extrude(H);
    const [high, low] = [H - 5, H - 5 - params.width];
    const solid = hexagon
      .cut(rod(99, low, high).cut(rod(params.diameter, low, high)))
      .fillet(params.floorRadius, rim(params.diameter, low))
      .fillet(params.floorRadius, rim(params.diameter, high));
    return [
      { class: "hex_bar", params: { acrossFlats, height: H } },
      [{ class: "groove", params, constraints: under(5) }],
      solid,
    ];
  },
  "a groove and a keyway in a tube"(within) {
    const [bore, width, depth, groove] = [within(15, 30), within(3, 8), within(1, 4), within(1, 5)];
    const key = cad.makeBox([-width / 2, 0, 0], [width / 2, bore / 2 + depth, H]);
    const features = [
      { class: "keyway", params: { width, depth }, attach: THROUGH },
      { class: "groove", params: { diameter: bore + groove, width: 3 }, constraints: under(8) },
    ];
    const solid = rod(50, 0, H)
      .cut(rod(bore, 0, H))
      .cut(key)
      .cut(rod(bore + groove, H - 11, H - 8));
    return [{ class: "tube", params: { diameter: 50, bore, height: H } }, features, solid];
  },
  "a face groove"(within) {
    const params = {
      outerDiameter: within(32, 45),
      innerDiameter: within(10, 24),
      depth: within(2, 6),
      floorRadius: within(0.2, 1.9),
    };
    const { outerDiameter: outer, innerDiameter: inner, floorRadius } = params;
    const floor = H - params.depth;
    const solid = slab(60, 50, 0, H)
      .cut(rod(outer, floor, H).cut(rod(inner, floor, H)))
      .fillet(floorRadius, rim(outer, floor))
      .fillet(floorRadius, rim(inner, floor));
    return [BLOCK, [{ class: "face_groove", params, attach: TOP }], solid];
  },
  "a T-slot"(within) {
    const params = { width: within(5, 14), depth: within(12, 22), headWidth: within(16, 30), headDepth: within(3, 9) };
    const floor = H - params.depth;
    const solid = slab(60, 50, 0, H)
      .cut(slab(params.width, 50, floor, H))
      .cut(slab(params.headWidth, 50, floor, floor + params.headDepth));
    return [BLOCK, [{ class: "t_slot", params, ...ALONG }], solid];
  },
  "a dovetail"(within) {
    const params = { width: within(8, 20), depth: within(3, 12), flankAngle: within(45, 80) };
    const slot = slab(params.width, 50, H - params.depth, H).draft(
      90 - params.flankAngle,
      (faces) => faces.parallelTo("YZ"),
      cad.makePlane("XY", H),
    );
    return [BLOCK, [{ class: "dovetail_slot", params, ...ALONG }], slab(60, 50, 0, H).cut(slot)];
  },
  "a contour on a rectangular tube"(within) {
    const [wall, corner] = [within(8, 12), within(1, 14)];
    const params = { width: within(52, 58), length: within(44, 48), depth: within(3, 20), cornerRadius: within(1, 10) };
    const rounded = (radius, ...sizes) =>
      radius > 0 ? slab(...sizes).fillet(radius, (edges) => edges.inDirection("Z")) : slab(...sizes);
    const outside = slab(99, 99, H - params.depth, H).cut(
      rounded(params.cornerRadius, params.width, params.length, 0, H),
    );
    const solid = rounded(corner, 60, 50, 0, H)
      .cut(rounded(corner - wall, 60 - 2 * wall, 50 - 2 * wall, 0, H))
      .cut(outside);
    return [
      { class: "rectangular_tube", params: { ...BLOCK.params, wall, cornerRadius: corner } },
      [{ class: "contour", params, attach: TOP }],
      solid,
    ];
  },
};

test.each(Object.keys(SHAPES))("%s has OpenCascade's volume, also as STEP", async (name) => {
  const draws = fc.sample(fc.noBias(fc.array(fc.integer({ min: 0, max: 1000 }), { minLength: 14, maxLength: 14 })), {
    seed: 15,
    numRuns: RUNS,
  });
  for (const [run, shares] of draws.entries()) {
    const within = (low, high) => low + ((high - low) * shares.pop()) / 1000;
    const axes = { z: [within(-1, 1), within(-1, 1), within(0.2, 1)], x: [1, within(-1, 1), 0] };
    const [body, features, solid] = SHAPES[name](within);
    const engine = await load([
      { id: "base", ...body, at: { origin: [7, -8, 9], ...axes } },
      ...features.map((feature, index) => ({ id: `f${index}`, ...feature, at: axes })),
    ]);
    const { valid, views } = engine.report();
    expect(valid, JSON.stringify(features)).toBe(true);
    expect(views.design.volume / cad.measureVolume(solid), JSON.stringify(features)).toBeCloseTo(1, 4);
    if (run > 0) continue;
    // The export compares its own volume with the modeller's.
    const step = new TextDecoder().decode(await exportPart(engine, "step"));
    expect(step).not.toContain("B_SPLINE_SURFACE");
    expect(step.match(/ADVANCED_FACE/g).length).toBeLessThanOrEqual(solid.faces.length);
  }
});
