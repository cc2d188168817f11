// Draws the engine's meshes as SVG, in a parallel projection from the front, the right and above.

export const INK = "#1f2933";
export const MUTED = "#52606d";

export const plus = (a, b, factor = 1) => a.map((value, axis) => value + factor * b[axis]);
export const dot = (a, b) => a.reduce((total, value, axis) => total + value * b[axis], 0);
export const centreOf = (points) => points.reduce((total, point) => plus(total, point, 1 / points.length), [0, 0, 0]);

const [AZIMUTH, ELEVATION] = [36, 30].map((degrees) => (degrees * Math.PI) / 180);
const RIGHT = [Math.cos(AZIMUTH), Math.sin(AZIMUTH), 0];
const AWAY = [-Math.sin(AZIMUTH), Math.cos(AZIMUTH), 0];
const UP = plus([0, 0, Math.cos(ELEVATION)], AWAY, Math.sin(ELEVATION));
const TO_EYE = plus([0, 0, Math.sin(ELEVATION)], AWAY, -Math.cos(ELEVATION));

/** In mm. A triangle hides a point only if it is this far in front of it, so that a face does not hide its own edges. */
const DEPTH_TOLERANCE = 0.01;
/** In mm. Edges are tested for visibility in steps of this length, which is less than a pixel. */
const EDGE_STEP = 0.1;

/** Gives the function from a point in mm to a point in pixels, with `centre` at [x, y]. */
export const camera =
  (centre, [x, y], pixelsPerMm) =>
  (point) => {
    const offset = plus(point, centre, -1);
    return [x + pixelsPerMm * dot(offset, RIGHT), y - pixelsPerMm * dot(offset, UP)];
  };

const groupsOf = (size, values) =>
  Array.from({ length: values.length / size }, (_, i) => [...values.slice(size * i, size * (i + 1))]);

export const trianglesOf = (chunks) =>
  chunks.flatMap(({ positions, normals, faces }) => {
    const labels = faces.flatMap(({ feature, face, triangles }) => Array(triangles).fill({ feature, face }));
    return groupsOf(3, groupsOf(3, positions)).map((corners, i) => ({
      ...labels[i],
      corners,
      normal: [...normals.slice(9 * i, 9 * i + 3)],
    }));
  });

const edgesOf = (chunks) => chunks.flatMap(({ edges }) => groupsOf(2, groupsOf(3, edges)));
export const frontTrianglesOf = (chunks) => trianglesOf(chunks).filter(({ normal }) => dot(normal, TO_EYE) > 0);

/** Whether a triangle that faces the eye is between the eye and a point. */
function hides({ corners, normal }, point) {
  const [[x, y], ...outline] = [point, ...corners].map((each) => [dot(each, RIGHT), dot(each, UP)]);
  const covers = outline.every(([ax, ay], i) => {
    const [bx, by] = outline[(i + 1) % 3];
    return (bx - ax) * (y - ay) - (by - ay) * (x - ax) >= 0;
  });
  return covers && dot(plus(corners[0], point, -1), normal) > DEPTH_TOLERANCE;
}

/** A grid of points over a triangle. */
function samplesOf({ corners: [a, b, c] }, steps = 24) {
  const samples = [];
  for (let i = 0.3; i < steps; i++)
    for (let j = 0.3; i + j < steps; j++)
      samples.push(plus(plus(a, plus(b, a, -1), i / steps), plus(c, a, -1), j / steps));
  return samples;
}

/** The painter's algorithm: each triangle comes after those that it hides. */
function backToFront(triangles) {
  const samples = new Map(triangles.map((triangle) => [triangle, samplesOf(triangle)]));
  const [seen, order] = [new Set(), []];
  const visit = (triangle) => {
    if (seen.has(triangle)) return;
    seen.add(triangle);
    for (const other of triangles) if (samples.get(other).some((point) => hides(triangle, point))) visit(other);
    order.push(triangle);
  };
  triangles.forEach(visit);
  return order;
}

/** Splits the edges into the segments that the eye sees and those that it does not. */
function segmentsOf(chunks) {
  const triangles = frontTrianglesOf(chunks);
  const segments = { visible: [], hidden: [] };
  for (const [from, to] of edgesOf(chunks)) {
    const along = plus(to, from, -1);
    const steps = Math.ceil(Math.hypot(...along) / EDGE_STEP);
    const at = (step) => plus(from, along, step / steps);
    const hidden = Array.from({ length: steps }, (_, step) => triangles.some((each) => hides(each, at(step + 0.5))));
    for (let [start, end] = [0, 1]; end <= steps; end++)
      if (hidden[end] !== hidden[start]) {
        segments[hidden[start] ? "hidden" : "visible"].push([at(start), at(end)]);
        start = end;
      }
  }
  return segments;
}

const rounded = (value) => Number(value.toFixed(1));
const pathOf = (points) => `M${points.map((point) => point.map(rounded).join(" ")).join("L")}`;

/** `segments` are in pixels. */
export const lines = (segments, colour, { width = 1.3, dashed = false } = {}) =>
  `<path d="${segments.map(pathOf).join("")}" fill="none" stroke="${colour}" stroke-width="${width}"${dashed ? ' stroke-dasharray="4 4"' : ""}/>`;

/** `outlines` are in pixels. They are one path, so no gap shows between them. */
export const polygons = (outlines, colour, opacity = 1) =>
  `<path d="${outlines.map((outline) => `${pathOf(outline)}Z`).join("")}" fill="${colour}"${opacity < 1 ? ` fill-opacity="${opacity}"` : ` stroke="${colour}" stroke-width="0.7"`}/>`;

/** A top face has the full colour, and the sides are darker. */
function shaded(colour, [x, y]) {
  const light = 1 - 0.24 * Math.abs(x) - 0.12 * Math.abs(y);
  const channels = colour.match(/\w\w/g).map((hex) => Math.round(light * Number.parseInt(hex, 16)));
  return `rgb(${channels})`;
}

const projected = (project, segments) => segments.map((segment) => segment.map(project));

/** Material. `colourOf` is given the id of the feature that a face belongs to. */
export const solid = (project, chunks, colourOf, edgeColour = INK) => [
  ...backToFront(frontTrianglesOf(chunks)).map(({ corners, normal, feature }) =>
    polygons([corners.map(project)], shaded(colourOf(feature), normal)),
  ),
  lines(projected(project, segmentsOf(chunks).visible), edgeColour),
];

/** A volume that can be seen through, with its hidden edges dashed. */
export function transparent(project, chunks, { fill, line }) {
  const { visible, hidden } = segmentsOf(chunks);
  const outlines = frontTrianglesOf(chunks).map(({ corners }) => corners.map(project));
  return [
    polygons(outlines, fill, 0.4),
    lines(projected(project, hidden), line, { width: 1, dashed: true }),
    lines(projected(project, visible), line),
  ];
}

/** The visible edges alone, in pale grey. It shows where something lies in the part. */
export const outline = (project, chunks) =>
  lines(projected(project, segmentsOf(chunks).visible), "#c3cad2", { width: 1 });

/** From one point to another, in pixels. */
export function arrow(from, to, colour, width = 1.3) {
  const along = plus(to, from, -1);
  const [dx, dy] = along.map((value) => value / Math.hypot(...along));
  const neck = plus(to, [dx, dy], -(6 + 2 * width));
  const head = [to, ...[1, -1].map((side) => plus(neck, [-dy, dx], side * (2 + width)))];
  return [lines([[from, neck]], colour, { width }), polygons([head], colour)];
}

export const disc = ([x, y], colour) =>
  `<circle cx="${rounded(x)}" cy="${rounded(y)}" r="4.5" fill="${colour}" stroke="#fff"/>`;

/** `y` is the middle of the line of text. */
export const text = ([x, y], words, { size = 15, colour = INK, bold = false, anchor = "middle" } = {}) =>
  `<text x="${rounded(x)}" y="${rounded(y + 0.35 * size)}" font-size="${size}" fill="${colour}" text-anchor="${anchor}"${bold ? ' font-weight="bold"' : ""}>${words}</text>`;

export const picture = (title, [width, height], elements) =>
  [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Helvetica, Arial, sans-serif" stroke-linejoin="round">`,
    `<title>${title}</title><rect width="${width}" height="${height}" fill="#fff"/>`,
    ...elements.flat(Number.POSITIVE_INFINITY),
    "</svg>\n",
  ].join("\n");
