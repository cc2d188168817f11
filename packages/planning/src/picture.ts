// Draws a part as it lies in a setup, as a PNG. It needs no browser: it has its own depth buffer.
import { crc32, deflateSync } from "node:zlib";
import {
  along,
  boundsOf,
  cross,
  dot,
  type Frame,
  frameOf,
  item,
  perAxis,
  toLocal,
  unit,
  type Vec3,
} from "@manyview/geometry";
import type { MeshChunk } from "@manyview/part";

export interface Picture {
  readonly png: Uint8Array;
  readonly width: number;
  readonly height: number;
  /** For each feature that is marked and shows, a point on it. */
  readonly anchors: ReadonlyMap<string, readonly [x: number, y: number]>;
}

type Size = readonly [width: number, height: number];

const [SHEET, THUMBNAIL]: [Size, Size] = [
  [1200, 800],
  [480, 320],
];
const MARGIN = 24;
const [PLAIN, MARKED]: [Vec3, Vec3] = [
  [206, 210, 215],
  [96, 156, 240],
];
const INK = [40, 40, 40, 255];
const LIGHT = unit([-0.35, 0.45, 0.82]);
/** The shares of the brightness that every face has, and that depend on its angle to the light. */
const [AMBIENT, DIFFUSE] = [0.55, 0.45];
/** A pixel this far outside a triangle, as a share of its size, is still drawn. That closes cracks between triangles. */
const OVERDRAW = 1e-4;
/** In pixels. An edge lies in its faces, so it is drawn even if it seems this far behind them. */
const EDGE_BIAS = 4;

/** From above the tool, and a little from the front and the right, so that walls show. */
function cameraFor(direction: Vec3, right: Vec3 | undefined): Frame {
  const [x, y, z] = frameOf([0, 0, 0], direction, right).axes;
  const eye = unit(along(along(z, x, 0.35), y, -0.7));
  return frameOf([0, 0, 0], eye, cross(z, eye));
}

function pngOf(pixels: Uint8Array, [width, height]: Size): Uint8Array {
  const chunk = (type: string, data: Uint8Array): Buffer => {
    const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
    bytes.writeUInt32BE(data.length);
    bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
    return bytes;
  };
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 6, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const rows = Array.from({ length: height }, (_, row) => [
    Buffer.alloc(1),
    pixels.subarray(4 * width * row, 4 * width * (row + 1)),
  ]);
  const signature = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
  return Buffer.concat([
    signature,
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(Buffer.concat(rows.flat()))),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

const pointsIn = (numbers: Float32Array): Vec3[] =>
  Array.from({ length: numbers.length / 3 }, (_, i) => [
    item(numbers, 3 * i),
    item(numbers, 3 * i + 1),
    item(numbers, 3 * i + 2),
  ]);

class Canvas {
  /** Red, green, blue and opacity. */
  readonly pixels: Uint8Array;
  readonly owners: (string | undefined)[];
  readonly width: number;
  readonly #depths: Float32Array;

  constructor([width, height]: Size) {
    this.width = width;
    this.pixels = new Uint8Array(4 * width * height);
    this.owners = new Array(width * height);
    this.#depths = new Float32Array(width * height).fill(-Infinity);
  }

  /** Corners are in pixels, with z toward the eye. Each has its own brightness. */
  triangle([a, b, c]: readonly [Vec3, Vec3, Vec3], lights: Vec3, colour: Vec3, owner: string | undefined): void {
    const area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    const { min, max } = boundsOf([a, b, c]);
    for (let y = Math.ceil(min[1]); y <= max[1]; y++)
      for (let x = Math.ceil(min[0]); x <= max[0]; x++) {
        const u = ((x - a[0]) * (c[1] - a[1]) - (y - a[1]) * (c[0] - a[0])) / area;
        const v = ((b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0])) / area;
        const [at, depth] = [y * this.width + x, a[2] + u * (b[2] - a[2]) + v * (c[2] - a[2])];
        if (!(u >= -OVERDRAW && v >= -OVERDRAW && u + v <= 1 + OVERDRAW) || depth <= item(this.#depths, at)) continue;
        const light = lights[0] + u * (lights[1] - lights[0]) + v * (lights[2] - lights[0]);
        this.#depths[at] = depth;
        this.owners[at] = owner;
        for (const channel of [0, 1, 2] as const) this.pixels[4 * at + channel] = colour[channel] * light;
        this.pixels[4 * at + 3] = 255;
      }
  }

  line(from: Vec3, to: Vec3): void {
    const steps = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1])) + 1;
    for (let step = 0; step <= steps; step++) {
      const [x, y, depth] = perAxis((axis) => from[axis] + ((to[axis] - from[axis]) * step) / steps);
      const at = Math.round(y) * this.width + Math.round(x);
      if (depth > item(this.#depths, at) - EDGE_BIAS)
        for (const each of [at, at + 1, at + this.width, at + this.width + 1]) this.pixels.set(INK, 4 * each);
    }
  }
}

/** In pixels. An anchor on an edge could belong to the face on either side. */
const CLEARANCES = [3, 8, 16];

/** The pixel of each owner that is farthest from its edges, and then nearest the middle of all its pixels. */
function anchorsOn({ owners, width }: Canvas): Picture["anchors"] {
  const sums = new Map<string, Vec3>();
  for (const [at, owner] of owners.entries())
    if (owner !== undefined)
      sums.set(owner, along(sums.get(owner) ?? [0, 0, 0], [at % width, Math.floor(at / width), 1], 1));
  const best = new Map<string, [x: number, y: number, gap: number]>();
  for (const [at, owner] of owners.entries()) {
    const total = owner === undefined ? undefined : sums.get(owner);
    if (owner === undefined || !total) continue;
    const [x, y] = [at % width, Math.floor(at / width)];
    const rims = CLEARANCES.filter((far) => [1, -1, width, -width].some((step) => owners[at + far * step] !== owner));
    const gap = rims.length * width + Math.hypot(x - total[0] / total[2], y - total[1] / total[2]);
    if (gap < (best.get(owner)?.[2] ?? Infinity)) best.set(owner, [x, y, gap]);
  }
  return new Map([...best].map(([owner, [x, y]]) => [owner, [x, y]]));
}

function draw(mesh: readonly MeshChunk[], camera: Frame, marked: ReadonlySet<string>, size: Size): Picture {
  const [width, height] = size;
  const { min, max } = boundsOf(
    mesh.flatMap(({ positions }) => pointsIn(positions)).map((point) => toLocal(camera, point)),
  );
  const scale = Math.min((width - 2 * MARGIN) / (max[0] - min[0]), (height - 2 * MARGIN) / (max[1] - min[1]));
  const seen = (point: Vec3): Vec3 => {
    const [x, y, z] = toLocal(camera, point);
    return [
      width / 2 + scale * (x - (min[0] + max[0]) / 2),
      height / 2 - scale * (y - (min[1] + max[1]) / 2),
      scale * z,
    ];
  };
  const canvas = new Canvas(size);
  for (const { positions, normals, faces } of mesh) {
    const corners = pointsIn(positions).map(seen);
    const lights = pointsIn(normals).map(
      (normal) => AMBIENT + DIFFUSE * Math.max(0, dot(toLocal(camera, normal), LIGHT)),
    );
    let at = 0;
    for (const { feature, triangles } of faces)
      for (const end = at + 3 * triangles; at < end; at += 3) {
        const three = <T>(list: readonly T[]): [T, T, T] => [item(list, at), item(list, at + 1), item(list, at + 2)];
        canvas.triangle(
          three(corners),
          three(lights),
          marked.has(feature) ? MARKED : PLAIN,
          marked.has(feature) ? feature : undefined,
        );
      }
  }
  for (const ends of mesh.map(({ edges }) => pointsIn(edges).map(seen)))
    for (let at = 0; at < ends.length; at += 2) canvas.line(item(ends, at), item(ends, at + 1));
  return { png: pngOf(canvas.pixels, size), width, height, anchors: anchorsOn(canvas) };
}

/** The faces of the `marked` instances are in colour. `right` is the direction that should run across the picture. */
export const pictureOf = (
  mesh: readonly MeshChunk[],
  direction: Vec3,
  right: Vec3 | undefined,
  marked: ReadonlySet<string>,
): Picture => draw(mesh, cameraFor(direction, right), marked, SHEET);

/** From the front, to the right and above. */
export const thumbnailOf = (mesh: readonly MeshChunk[]): Uint8Array =>
  draw(mesh, frameOf([0, 0, 0], [0.75, -1, 0.85], [1, 0.75, 0]), new Set(), THUMBNAIL).png;
