// The diagrams of the manual. Only the design features are written here. Cells, owner lists, frames, face names and
// the manufacturing features come from the engine.
import { block, load, onTop, opened, throughSlot } from "../support/parts.ts";
import {
  arrow,
  camera,
  centreOf,
  disc,
  dot,
  frontTrianglesOf,
  INK,
  lines,
  MUTED,
  outline,
  picture,
  plus,
  polygons,
  solid,
  text,
  transparent,
  trianglesOf,
} from "./svg.ts";

const WIDTH = 900;
const GREY = { fill: "#dde2e8", line: MUTED };
const BLUE = { fill: "#9cc3f7", line: "#1d4ed8" };
const ORANGE = { fill: "#fdc48a", line: "#b4470b" };
const AXIS = "#a3123a";

const heading = (point, words, anchor = "start") => text(point, words, { size: 18, bold: true, anchor });
const note = (point, words, anchor = "middle") => text(point, words, { size: 14, colour: MUTED, anchor });
const rule = (from, to) => lines([[from, to]], "#d5dae0", { width: 1 });
const nameOf = (feature) => feature.class.replaceAll("_", " ");

function previewOf(engine, view, id) {
  const feature = engine.part().views[view].features.find((each) => each.id === id);
  return engine.queries.preview(view, [feature])[0];
}

/** A block, a slot in it, and a post that stands on the floor of the slot. */
export async function cells() {
  const post = {
    ...onTop("post", "protrusion", { width: 12, length: 12, height: 24 }, 25, 18),
    attach: { bottom: "slot.bottom" },
  };
  const engine = await load([block(60, 40, 20), throughSlot("slot", 30, 10, 30), post]);
  const part = engine.mesh("design");
  const { features } = engine.report().views.design;
  const { order } = engine.queries.partialView("design", 0);
  const all = engine.queries.cells(false);
  const centre = [30, 20, 15];
  const column = (index) => 10 + ((WIDTH - 30) * (index + 0.5)) / all.length;
  const colours = { base: GREY, slot: ORANGE, post: BLUE };

  const shapes = order.map((id, index) => {
    const project = camera(centre, [column(index), 125], 2.3);
    const { chunks } = previewOf(engine, "design", id);
    const feature = features.find((each) => each.id === id);
    const adds = "height" in feature.params;
    return [
      outline(project, engine.queries.partialView("design", index).chunks),
      adds ? solid(project, chunks, () => colours[id].fill) : transparent(project, chunks, colours[id]),
      text([column(index), 212], id, { bold: true }),
      note([column(index), 232], `${nameOf(feature)}: ${adds ? "adds" : "removes"} material`),
    ];
  });
  const last = column(all.length - 1);
  const whole = [
    solid(camera(centre, [last, 125], 2.3), part, (id) => colours[id].fill),
    text([last, 212], "the part", { bold: true }),
    arrow([last - 128, 130], [last - 98, 130], MUTED, 2),
  ];
  const panels = all.map(({ chunks, views: { design } }, index) => {
    const project = camera(centre, [column(index), 385], 2.3);
    const colour = colours[design.owners.at(-1)];
    const owners = design.owners.map((id) =>
      id === design.owners.at(-1) ? `<tspan font-weight="bold">${id}</tspan>` : id,
    );
    return [
      outline(project, engine.queries.partialView("design", 2).chunks),
      design.material ? solid(project, chunks, () => colour.fill) : transparent(project, chunks, colour),
      text([column(index), 472], `cell ${index + 1}`, { bold: true }),
      text([column(index), 495], `owner list: ${owners.join(", ")}`),
      text([column(index), 517], `nature: ${design.material ? "material" : "empty"}`),
    ];
  });
  return picture(
    "Cells and their owner lists",
    [WIDTH, 580],
    [
      heading([20, 28], `${order.length} features that overlap`),
      shapes,
      whole,
      rule([20, 260], [WIDTH - 20, 260]),
      heading([20, 288], `The ${all.length} cells that they make`),
      panels,
      note([WIDTH / 2, 556], "The last owner in each list, in bold, decides whether the cell is material or empty."),
    ],
  );
}

/** The feature on its block, with its frame and its sizes. */
function frameAndSizes(engine, { frame, chunks, dimensions }, colour, [x, y], adds) {
  const project = camera([35, 28, 20], [x, y], 4.3);
  const { origin, axes } = frame;
  const host = previewOf(engine, "design", "base").chunks;
  const standingFace = trianglesOf(chunks).filter(({ corners }) => corners.every(([, , z]) => z === origin[2]));
  const arrows = axes.map((axis, index) => {
    const length = [adds ? 34 : 28, 40, adds ? 31 : 24][index];
    return [
      arrow(project(origin), project(plus(origin, axis, length)), AXIS, 2),
      text(project(plus(origin, axis, length + 3)), "xyz"[index], { size: 18, colour: AXIS, bold: true }),
    ];
  });
  // Each size is drawn beside the edge that it measures: this far away in mm, with its name this far off in pixels.
  const places = [
    { aside: [0, -5, 0], label: [-22, 16] },
    { aside: [5, 0, 0], label: [8, 30] },
    { aside: [-5, 0, 0], label: [-30, 0] },
  ];
  const bottom = Math.min(...trianglesOf(chunks).flatMap(({ corners }) => corners.map(([, , z]) => z)));
  const sizes = dimensions.flatMap(({ key, from, to }) => {
    const axis = axes.findIndex((each) => Math.abs(dot(each, plus(to, from, -1))) > 1);
    if (!key.startsWith("params.")) return [];
    // The engine draws width and length on the top face. On the bottom face they do not cover the feature.
    const ends = [from, to].map((end) => (axis === 2 ? end : [end[0], end[1], bottom]));
    const { aside, label } = places[axis];
    const [a, b] = ends.map((end) => project(plus(end, aside)));
    const middle = plus(a, plus(b, a, -1), 0.5);
    const extensions = ends.map((end) => [project(end), project(plus(end, aside, 1.3))]);
    return [
      lines(extensions, MUTED, { width: 0.8 }),
      arrow(middle, a, INK, 1),
      arrow(middle, b, INK, 1),
      text(plus(middle, label), key.slice("params.".length)),
    ];
  });
  return [
    polygons(
      frontTrianglesOf(host).map(({ corners }) => corners.map(project)),
      "#f0f3f6",
    ),
    outline(project, host),
    polygons(
      standingFace.map(({ corners }) => corners.map(project)),
      colour.fill,
    ),
    transparent(project, chunks, colour),
    sizes,
    arrows,
    disc(project(origin), AXIS),
    text(plus(project(origin), [-10, -4]), "origin", { colour: AXIS, bold: true, anchor: "end" }),
  ];
}

/** The faces of a box, moved apart. The one that holds the origin is marked. */
function namedFaces({ frame, chunks }, colour, [x, y]) {
  const triangles = trianglesOf(chunks);
  const faces = [...new Set(triangles.map(({ face }) => face))].map((name) => {
    const own = triangles.filter(({ face }) => face === name);
    return { name, own, normal: own[0].normal, centre: centreOf(own.flatMap(({ corners }) => corners)) };
  });
  const project = camera(centreOf(faces.map(({ centre }) => centre)), [x, y], 2.9);
  const distances = [32, 46, 33];
  const moved = (point, normal) => plus(point, normal, Math.abs(dot(normal, distances)));
  return [
    transparent(project, chunks, { fill: GREY.fill, line: "#9aa5b1" }),
    faces.map(({ name, own, normal, centre }) => {
      const holdsOrigin = Math.hypot(...plus(centre, frame.origin, -1)) < 0.01;
      const middle = project(moved(centre, normal));
      const axis = frame.axes.findIndex((each) => Math.abs(dot(each, normal)) > 0.5);
      const direction = `${dot(frame.axes[axis], normal) > 0 ? "+" : "−"}${"xyz"[axis]}`;
      const outlines = own.map(({ corners }) => corners.map((corner) => project(moved(corner, normal))));
      return [
        polygons(outlines, colour.fill, holdsOrigin ? 1 : 0.45),
        lines([[project(centre), project(plus(centre, plus(moved(centre, normal), centre, -1), 0.68))]], "#9aa5b1", {
          width: 1,
          dashed: true,
        }),
        text(plus(middle, [0, -7]), name, { bold: true }),
        text(plus(middle, [0, 9]), direction, { size: 14, colour: AXIS }),
      ];
    }),
  ];
}

/** A pocket and a protrusion of the same size. */
export async function frames() {
  const size = { width: 30, length: 24 };
  const subjects = [
    { feature: onTop("f", "pocket", { ...size, depth: 14 }, 35, 28), kind: "A cut", colour: ORANGE },
    { feature: onTop("f", "protrusion", { ...size, height: 14 }, 35, 28), kind: "An addition", colour: BLUE },
  ];
  const columns = [];
  for (const [index, { feature, kind, colour }] of subjects.entries()) {
    const engine = await load([block(70, 56, 28), feature]);
    const preview = previewOf(engine, "design", feature.id);
    const x = (WIDTH * (index + 0.5)) / 2;
    const [face] = Object.keys(feature.attach);
    columns.push(
      heading([x, 28], `${kind}: ${nameOf(feature)}`, "middle"),
      note([x, 52], `The origin is the centre of its ${face} face (darker colour).`),
      frameAndSizes(engine, preview, colour, [x, 240], "height" in feature.params),
      text([x, 432], "Its six faces, moved apart", { bold: true }),
      namedFaces(preview, colour, [x, 588]),
    );
  }
  return picture(
    "The frame and the named faces of a feature",
    [WIDTH, 735],
    [columns, rule([WIDTH / 2, 16], [WIDTH / 2, 719])],
  );
}

/** One part in both views. */
export async function ribAndSteps() {
  const rib = {
    id: "rib",
    class: "rib",
    params: { width: 12, height: 15 },
    attach: { bottom: "block.top", front: "block.front", back: "block.back" },
    position: { x: { from: "block.left", distance: 33 } },
  };
  const engine = await opened([{ ...block(60, 40, 20), id: "block" }, rib]);
  const column = (index) => (WIDTH * (index + 0.5)) / 4;
  const rows = Object.entries(engine.report().views).map(([view, { features, volume }], row) => {
    const top = 290 * row;
    const part = engine.mesh(view);
    const projectAt = (index) => camera([30, 20, 17], [column(index), top + 130], 2.2);
    const colourOf = (id) => (id === features[0].id ? GREY : view === "design" ? BLUE : ORANGE);
    const sign = (index, symbol) => text([column(index - 0.5), top + 135], symbol, { size: 30 });
    const terms = features.map((feature, index) => {
      const { id, params } = feature;
      const { chunks } = previewOf(engine, view, id);
      const adds = "height" in params;
      const project = projectAt(index);
      return [
        index > 0 ? [sign(index, adds ? "+" : "−"), outline(project, part)] : [],
        adds ? solid(project, chunks, () => colourOf(id).fill) : transparent(project, chunks, colourOf(id)),
        text([column(index), top + 222], id, { bold: true }),
        note([column(index), top + 243], `${Object.values(params).join(" × ")} mm`),
        note([column(index), top + 261], Object.keys(params).join(" × ")),
      ];
    });
    return [
      heading([20, top + 28], `The ${view} view`),
      terms,
      sign(3, "="),
      solid(projectAt(3), part, (id) => colourOf(id).fill),
      text([column(3), top + 222], "the part", { bold: true }),
      note([column(3), top + 243], `${volume.toLocaleString("en")} mm³`),
    ];
  });
  return picture(
    "A block with a rib, and stock with two steps",
    [WIDTH, 580],
    [rows, rule([20, 288], [WIDTH - 20, 288])],
  );
}
