// A sample of each class, with the volume that its formula says it adds or takes away. The pictures in the docs are these.
import { block, onTop, throughHole } from "./parts.ts";

const { PI, sqrt, tan, acos } = Math;
const [W, L, H] = [60, 40, 20];

const on = (title, change, ...features) => ({
  title,
  base: W * L * H,
  change,
  features: [block(W, L, H), ...features],
});
const alone = (title, change, feature, view = "design") => ({ title, change, features: [feature], view });
const middle = (cls, params, more = {}) => ({ ...onTop("f", cls, params, 30, 20), ...more });
const flush = (cls, params, faces, more = {}) => ({
  id: "f",
  class: cls,
  params,
  attach: Object.fromEntries(faces.map((face) => [face, `base.${face}`])),
  ...more,
});
const centred = { position: { x: { from: "base.left", distance: 30 } } };
const through = { attach: { top: "base.top", bottom: "base.bottom" } };
const blend = (cls, params, ...edge) => ({ id: "f", class: cls, params, edge });
const drawn = (cls, params, outline, islands, more = {}) => ({
  ...onTop("f", cls, params, 0, 0),
  profile: { outline, islands },
  ...more,
});

const disc = (diameter) => (PI * diameter ** 2) / 4;
const segment = (radius, height) =>
  radius ** 2 * acos(1 - height / radius) - (radius - height) * sqrt(2 * radius * height - height ** 2);
const spandrel = (radius) => radius ** 2 * (1 - PI / 4);
/** How far a spandrel's centroid lies from its corner's faces. */
const SPANDREL_CENTROID = (10 - 3 * PI) / (12 - 3 * PI);
const boss = {
  id: "boss",
  class: "boss",
  params: { diameter: 20, height: 12 },
  attach: { bottom: "base.top" },
  position: middle().position,
};
const pocket = onTop("p", "pocket", { width: 36, length: 24, depth: 8, cornerRadius: 6 }, 30, 20);
const pocketVolume = 8 * (36 * 24 - 4 * spandrel(6));

const bar = { id: "base", class: "cylinder", params: { diameter: 40, height: 30 } };
const onBar = (title, change, ...features) => ({ title, base: disc(40) * 30, change, features: [bar, ...features] });
const ring = (outer, inner) => disc(outer) - disc(inner);
const frustum = (a, b, height) => (PI * height * (a * a + a * b + b * b)) / 12;
const bodies = (design, raw, volume, params) => [
  alone(design, volume, { id: "base", class: design, params }),
  alone(raw, volume, { id: "base", class: raw, params }, "manufacturing"),
];

export const SAMPLES = [
  alone("block", W * L * H, block(W, L, H)),
  alone("stock", W * L * H, { ...block(W, L, H), class: "stock" }, "manufacturing"),
  alone("cylinder", disc(40) * 30, { id: "base", class: "cylinder", params: { diameter: 40, height: 30 } }),
  alone(
    "round_stock",
    disc(40) * 30,
    { id: "base", class: "round_stock", params: { diameter: 40, height: 30 } },
    "manufacturing",
  ),
  ...bodies("hex_bar", "hex_stock", (sqrt(3) / 2) * 36 ** 2 * 30, { acrossFlats: 36, height: 30 }),
  ...bodies("tube", "tube_stock", ring(40, 28) * 30, { diameter: 40, bore: 28, height: 30 }),
  ...bodies("rectangular_tube", "rectangular_tube_stock", (50 * 30 - 42 * 22 - 4 * (spandrel(8) - spandrel(4))) * 30, {
    width: 50,
    length: 30,
    height: 30,
    wall: 4,
    cornerRadius: 8,
  }),
  on("protrusion", 24 * 16 * 10, middle("protrusion", { width: 24, length: 16, height: 10 })),
  on("rib", 4 * 40 * 12, { ...middle("rib", { width: 4, length: 40, height: 12 }) }),
  on("boss", disc(20) * 12, { ...boss, id: "f" }),
  on("boss, drafted", frustum(20, 20 - 24 * tan(PI / 12), 12), {
    ...boss,
    id: "f",
    params: { ...boss.params, draft: 15 },
  }),
  on("through_hole", -disc(14) * H, throughHole("f", 14, 30, 20)),
  on(
    "blind_hole",
    -disc(14) * (8 + 7 / tan((59 * PI) / 180) / 3),
    middle("blind_hole", { diameter: 14, depth: 8, tipAngle: 118 }),
  ),
  on(
    "counterbore_hole",
    -disc(10) * 14 - disc(20) * 6,
    middle("counterbore_hole", { diameter: 10, boreDiameter: 20, boreDepth: 6 }, through),
  ),
  on(
    "countersink_hole",
    -disc(8) * 14 - (PI * 6 * (16 + 40 + 100)) / 3,
    middle("countersink_hole", { diameter: 8, sinkDiameter: 20 }, through),
  ),
  on(
    "through_hole, chamfered",
    -disc(14) * 16 - 2 * frustum(14, 18, 2),
    middle("through_hole", { diameter: 14, entryChamfer: 2, exitChamfer: 2 }, through),
  ),
  on(
    "stepped_hole",
    -disc(24) * 3 - disc(16) * 4 - frustum(16, 10, 3) - disc(10) * 6 - disc(18) * 4,
    middle(
      "stepped_hole",
      {
        diameter: 10,
        entryDiameter1: 24,
        entryDepth1: 3,
        entryDiameter2: 16,
        entryDepth2: 7,
        entryAngle2: 90,
        exitDiameter1: 18,
        exitDepth1: 4,
      },
      through,
    ),
  ),
  on("pocket", -pocketVolume, { ...pocket, id: "f" }),
  on("passage", -H * (24 * 12 + disc(12)), middle("passage", { width: 36, length: 12, cornerRadius: 6 }, through)),
  on("blind_slot", -16 * 24 * 8, flush("blind_slot", { width: 16, length: 24, depth: 8 }, ["top", "front"], centred)),
  on("through_slot", -16 * L * 8, flush("through_slot", { width: 16, depth: 8 }, ["top", "front", "back"], centred)),
  {
    title: "gap",
    base: W * L * H - 40 * 20 * H,
    change: -12 * 10 * H,
    features: [
      block(W, L, H),
      { ...onTop("window", "passage", { width: 40, length: 20 }, 30, 20), ...through },
      {
        id: "f",
        class: "gap",
        params: { width: 12 },
        attach: { ...through.attach, front: "base.front", back: "window.front" },
        ...centred,
      },
    ],
  },
  on("notch", -20 * 16 * 8, flush("notch", { width: 20, length: 16, depth: 8 }, ["top", "front", "left"])),
  on("step", -20 * L * 8, flush("step", { width: 20, depth: 8 }, ["top", "front", "back", "left"])),
  on("facing", -W * L * 4, flush("facing", { depth: 4 }, ["top", "front", "back", "left", "right"])),
  on("v_slot", (-20 * 10 * L) / 2, flush("v_slot", { width: 20, depth: 10 }, ["top", "front", "back"], centred)),
  on(
    "round_slot",
    -L * (disc(16) / 2 + 16 * 4),
    flush("round_slot", { width: 16, depth: 12 }, ["top", "front", "back"], centred),
  ),
  on(
    "round_slot, shallow",
    -L * segment(14.5, 4),
    flush("round_slot", { width: 20, depth: 4 }, ["top", "front", "back"], centred),
  ),
  on(
    "t_slot",
    -L * (10 * 7 + 20 * 6),
    flush("t_slot", { width: 10, depth: 13, headWidth: 20, headDepth: 6 }, ["top", "front", "back"], centred),
  ),
  on(
    "dovetail_slot",
    -L * 9 * (16 + 9 / sqrt(3)),
    flush("dovetail_slot", { width: 16, depth: 9 }, ["top", "front", "back"], centred),
  ),
  onBar(
    "keyway",
    -30 * (disc(20) + 6 * (12.8 - sqrt(91)) - segment(10, 10 - sqrt(91))),
    {
      ...flush("through_hole", { diameter: 20 }, ["top", "bottom"]),
      id: "bore",
      constraints: { axis: { type: "coaxial", to: "base.side" } },
    },
    flush("keyway", { width: 6, depth: 2.8 }, ["top", "bottom"]),
  ),
  on(
    "contour",
    -12 * (W * L - 50 * 30 + 4 * spandrel(8)),
    flush("contour", { width: 50, length: 30, depth: 12, cornerRadius: 8 }, ["top"]),
  ),
  onBar(
    "turned_step",
    -16 * ring(40, 24) + spandrel(3) * 2 * PI * (12 + 3 * SPANDREL_CENTROID),
    flush("turned_step", { diameter: 24, length: 16, floorRadius: 3 }, ["top"]),
  ),
  onBar("groove", -5 * ring(40, 32), {
    id: "f",
    class: "groove",
    params: { diameter: 32, width: 5 },
    at: { origin: [0, 0, 20] },
  }),
  onBar(
    "face_groove",
    -3 * ring(30, 20),
    flush("face_groove", { outerDiameter: 30, innerDiameter: 20, depth: 3 }, ["top"]),
  ),
  on("chamfer", (-W * 6 * 4) / 2, blend("chamfer", { distance: 6, distance2: 4 }, "base.top", "base.front")),
  on(
    "chamfer, circular",
    -disc(14) * H - 4.5 * 2 * PI * 8,
    throughHole("h", 14, 30, 20),
    blend("chamfer", { distance: 3 }, "h.side", "base.top"),
  ),
  on(
    "chamfer, concave",
    -16 * L * 8 + 8 * L,
    { ...flush("through_slot", { width: 16, depth: 8 }, ["top", "front", "back"], centred), id: "s" },
    blend("chamfer", { distance: 4 }, "s.left", "s.bottom"),
  ),
  on(
    "chamfer, circular and concave",
    disc(20) * 12 + 4.5 * 2 * PI * 11,
    boss,
    blend("chamfer", { distance: 3 }, "base.top", "boss.side"),
  ),
  on("fillet", -W * spandrel(8), blend("fillet", { radius: 8 }, "base.top", "base.front")),
  on(
    "fillet, concave",
    16 * L * 12 + L * spandrel(6),
    middle("rib", { width: 16, length: 40, height: 12 }, { id: "r" }),
    blend("fillet", { radius: 6 }, "r.right", "base.top"),
  ),
  on(
    "fillet, circular",
    disc(20) * 12 - spandrel(4) * 2 * PI * (10 - 4 * SPANDREL_CENTROID),
    boss,
    blend("fillet", { radius: 4 }, "boss.top", "boss.side"),
  ),
  on(
    "fillet, circular and concave",
    disc(20) * 12 + spandrel(8) * 2 * PI * (10 + 8 * SPANDREL_CENTROID),
    boss,
    blend("fillet", { radius: 8 }, "boss.side", "base.top"),
  ),
  on(
    "fillet, round a pocket's corner",
    -pocketVolume + (spandrel(4) * PI * (6 - 4 * SPANDREL_CENTROID)) / 2,
    pocket,
    blend("fillet", { radius: 4 }, "p.back-left", "p.bottom"),
  ),
  on(
    "chamfer, round a loop",
    -36 * 24 * 8 - 4.5 * 120 - 4 * 9,
    { ...pocket, params: { width: 36, length: 24, depth: 8 } },
    blend("chamfer", { distance: 3 }, "base.top", "p.walls"),
  ),
  on("fillet, with a ball corner", -spandrel(10) * (W + L + H - 30) - 1000 * (1 - PI / 6), {
    id: "f",
    class: "fillet",
    params: { radius: 10 },
    edges: [
      ["base.top", "base.front"],
      ["base.top", "base.right"],
      ["base.front", "base.right"],
    ],
  }),
  on("pocket, with a floor radius", -pocketVolume + spandrel(4) * (72 + 2 * PI * (6 - 4 * SPANDREL_CENTROID)), {
    ...pocket,
    id: "f",
    params: { ...pocket.params, floorRadius: 4 },
  }),
  on("pocket, with a draft", -(36 * 24 * 8 - 60 * 64 * tan(PI / 9) + (4 * 512 * tan(PI / 9) ** 2) / 3), {
    ...pocket,
    id: "f",
    params: { width: 36, length: 24, depth: 8, draft: 20 },
  }),
  on(
    "chamfer, on every instance",
    -3 * (disc(8) * H + 2 * 2 * PI * (4 + 2 / 3)),
    { ...throughHole("h", 8, 14, 20), pattern: { count: [3, 1], pitch: [16, 0] } },
    blend("chamfer", { distance: 2 }, "base.top", "h[*].side"),
  ),
  on(
    "profile_protrusion",
    10 * (30 * 20 + disc(20) / 2 - disc(8)),
    drawn(
      "profile_protrusion",
      { height: 10 },
      [[10, 10], [40, 10], { to: [40, 30], radius: 10 }, [10, 30]],
      [{ centre: [40, 20], diameter: 8 }],
      { attach: { bottom: "base.top" } },
    ),
  ),
  on(
    "profile_pocket",
    -6 * (44 * 28 - 20 * 12 - disc(10)),
    drawn(
      "profile_pocket",
      { depth: 6 },
      [
        [8, 6],
        [8, 34],
        [32, 34],
        [32, 22],
        [52, 22],
        [52, 6],
      ],
      [{ centre: [20, 18], diameter: 10 }],
    ),
  ),
  on(
    "profile_passage",
    -H * ((30 * 24) / 2 - segment(25, 5)),
    drawn("profile_passage", {}, [[15, 8], { to: [45, 8], via: [30, 13] }, [30, 32]], [], through),
  ),
  on(
    "profile_slot",
    -8 * (16 * 18 + disc(16) / 2),
    drawn("profile_slot", { depth: 8 }, [[22, 0], { to: [38, 0], open: true }, [38, 18], { to: [22, 18], radius: 8 }]),
  ),
  on(
    "profile_step",
    -8 * L * 20,
    drawn("profile_step", { depth: 8 }, [
      { to: [0, 0], open: true },
      { to: [28, 0], open: true },
      [12, 40],
      { to: [0, 40], open: true },
    ]),
  ),
  on(
    "profile_notch",
    (-8 * disc(40)) / 4,
    drawn("profile_notch", { depth: 8 }, [
      { to: [0, 0], open: true },
      { to: [20, 0], open: true },
      { to: [0, 20], radius: 20 },
    ]),
  ),
  on(
    "profile_facing",
    -6 * (W * L - disc(20)),
    drawn(
      "profile_facing",
      { depth: 6 },
      [
        [0, 0],
        [W, 0],
        [W, L],
        [0, L],
      ],
      [{ centre: [30, 20], diameter: 20 }],
    ),
  ),
  on(
    "profile_contour",
    -10 * (W * L - 30 * 28 - disc(28) / 2),
    drawn("profile_contour", { depth: 10 }, [[8, 6], [38, 6], { to: [38, 34], radius: 14 }, [8, 34]]),
  ),
  alone("turned_profile", disc(48) * 8 + (PI * 22 * (144 + 96 + 64)) / 3 + (2 / 3) * PI * 8 ** 3, {
    id: "base",
    class: "turned_profile",
    profile: { outline: [[0, 0], [24, 0], [24, 8], [12, 8], [8, 30], { to: [0, 38], radius: 8 }] },
  }),
  {
    title: "turned_cut",
    base: disc(40) * 30,
    change: -6 * (disc(40) - disc(28)),
    features: [
      { id: "base", class: "cylinder", params: { diameter: 40, height: 30 } },
      {
        id: "f",
        class: "turned_cut",
        attach: { top: "base.top" },
        constraints: { axis: { type: "coaxial", to: "base.side" } },
        profile: { outline: [[14, -16], [20, -16], { to: [20, -10], open: true }, [14, -10]] },
      },
    ],
  },
];
