// A cellular model of random solids, and what each solid is by its own formulas.
import { CellularModel } from "@manyview/cellular";
import * as geometry from "@manyview/geometry";
import loadManifold from "manifold-3d";
import { placed } from "./random-parts.ts";

const { toLocal } = geometry;
const kernel = await geometry.Kernel.load();
export const peer = await loadManifold();
peer.setup();

/** A solid with its own formulas, which owe nothing to the model. */
export function realise(where, { form, additive, origin, z, size }) {
  const at = placed(where, origin, z);
  const frame = geometry.frameOf(at.origin, at.z, at.x);
  const [a, b, height] = size.map((value) => value * where.step);
  const round = form === "cylinder" || form === "pointed";
  const tip = form === "pointed" ? a / 2 : 0;
  const corner = round ? a : form === "rounded" && a !== b ? where.step : 0;
  const half = [a, round ? a : b];
  const primitive = round
    ? geometry.cylinder(frame, a, 0, height, tip)
    : geometry.box(frame, { min: [-a, -b, 0], max: [a, b, height] }, corner);
  /** Negative inside, and near zero only near the surface. */
  const depthAt = (point) => {
    const [x, y, h] = toLocal(frame, point);
    const [u, v] = [Math.abs(x) - half[0] + corner, Math.abs(y) - half[1] + corner];
    const lateral = Math.hypot(Math.max(u, 0), Math.max(v, 0)) + Math.min(Math.max(u, v), 0) - corner;
    return Math.max(lateral, h - height, -h + tip * (Math.hypot(x, y) / a - 1));
  };
  const area = 4 * half[0] * half[1] - (4 - Math.PI) * corner ** 2;
  const peerSolid = () => {
    const { Manifold, CrossSection } = peer;
    const outline = round
      ? CrossSection.circle(a, 256)
      : CrossSection.square([2 * (a - corner) + 1e-9, 2 * (b - corner) + 1e-9], true).offset(corner, "Round", 2, 256);
    const body = Manifold.extrude(round || corner ? outline.hull() : CrossSection.square([2 * a, 2 * b], true), height);
    const whole = tip ? Manifold.hull([body, [0, 0, -tip]]) : body;
    return whole.transform([...frame.axes.flatMap((axis) => [...axis, 0]), ...frame.origin, 1]);
  };
  return {
    nature: additive ? "additive" : "subtractive",
    extent: geometry.extentOf(primitive),
    volume: area * (height + tip / 3),
    depthAt,
    peerSolid,
  };
}

export class Bench {
  model = new CellularModel(kernel);
  shapes = new Map();

  constructor(where, solids = []) {
    this.where = where;
    this.model.setPartFrame(where.frame);
    this.model.addView("design");
    for (const [id, each] of solids) this.put(id, each);
  }

  put(id, each) {
    if (this.shapes.has(id)) this.model.remove(this.shapes.get(id));
    if (each) this.shapes.set(id, this.model.add("design", { id: String(id), ...realise(this.where, each) }, id));
    else this.shapes.delete(id);
  }

  /** All that can be asked of the model, in a form that does not depend on how it came about. */
  get state() {
    const { step } = this.where;
    const name = (cell) => [...cell.ownerlist("design")].map(({ id }) => id).join();
    const cells = this.model.cells().map((cell) => ({
      owners: name(cell),
      neighbours: cell.adjacent.map(name).sort().join(" "),
      faces: cell.boundary.length,
      volume: cell.volume / step ** 3,
    }));
    const key = ({ owners, neighbours, faces }) => `${owners}|${neighbours}|${faces}`;
    cells.sort((a, b) => key(a).localeCompare(key(b)) || a.volume - b.volume);
    return { cells, lumps: this.model.lumps("design").length, voids: this.model.voids("design").length };
  }
}
