// Where dimensions go on the screen, so that no number or handle covers another.
import type { DimensionLine, Point, Preview } from "@manyview/part";
import { Vector2, Vector3 } from "three";
import type { Eye } from "./eye.ts";

/** In pixels. */
export interface Layout {
  line: DimensionLine;
  from: Vector2;
  to: Vector2;
  /** From the model to the dimension line. */
  aside: Vector2;
  label: Vector2;
  handle: Vector2;
}

/** Half the room that a number and a handle take. */
const [LABEL, HANDLE] = [new Vector2(22, 11), new Vector2(7, 7)];
const OFFSETS = [22, 46];

/** The ways in which a size can stand off from its feature: along the feature's own axes, outward first. */
function waysAside(eye: Eye, line: DimensionLine, { origin, axes }: NonNullable<Preview["frame"]>): Vector2[] {
  const own = new Vector3(...line.to).sub(new Vector3(...line.from)).normalize();
  const outward = new Vector3(...line.to).sub(new Vector3(...origin));
  const onScreen = (direction: Point): Vector2 => eye.project(direction).sub(eye.project([0, 0, 0]));
  const along = onScreen(own.toArray()).normalize();
  return axes
    .map((axis) =>
      onScreen(new Vector3(...axis).multiplyScalar(outward.dot(new Vector3(...axis)) > 0 ? 1 : -1).toArray()),
    )
    .filter((way) => Math.abs(way.cross(along)) > 0.35 * eye.camera.zoom)
    .flatMap((way) => OFFSETS.map((offset) => way.clone().multiplyScalar(offset / Math.abs(way.cross(along)))));
}

export function layOut(eye: Eye, { dimensions, frame }: Preview): Layout[] {
  const taken: [at: Vector2, room: Vector2][] = [];
  const isClear = (at: Vector2, room: Vector2): boolean =>
    taken.every(
      ([other, its]) => Math.abs(other.x - at.x) > room.x + its.x || Math.abs(other.y - at.y) > room.y + its.y,
    );

  return dimensions.flatMap((line) => {
    const [from, to] = [eye.project(line.from), eye.project(line.to)];
    const [along, length] = [to.clone().sub(from).normalize(), to.distanceTo(from)];
    // Seen end on, it would be a dot.
    if (!frame || length < 0.15 * Math.abs(line.value) * eye.camera.zoom + 1e-6) return [];
    // A distance or a diameter is drawn where it is.
    const isDistance = line.key.startsWith("position.");
    const asides = isDistance || /diameter$/i.test(line.key) ? [new Vector2()] : waysAside(eye, line, frame);
    // In pixels from its start. A short line has no room for its number between its ends.
    const within =
      length > 4 * LABEL.x ? (isDistance ? [0.35, 0.2, 0.55] : [0.5, 0.3]).map((share) => share * length) : [];
    const seats = [...within, ...(isDistance ? [-26, -56] : [length + 34, -26, length + 64])];
    const grips = isDistance ? [0.75, 0.5, 0.25, 0].map((share) => share * length) : [length];
    const options = asides.flatMap((aside) => {
      const at = (distance: number): Vector2 => from.clone().add(aside).addScaledVector(along, distance);
      return seats.flatMap((seat) =>
        grips
          .filter((grip) => Math.abs(grip - seat) > 24)
          .map((grip) => ({ line, from, to, aside, label: at(seat), handle: at(grip) })),
      );
    });
    const layout = options.find(({ label, handle }) => isClear(label, LABEL) && isClear(handle, HANDLE)) ?? options[0];
    if (layout) taken.push([layout.label, LABEL], [layout.handle, HANDLE]);
    return layout ?? [];
  });
}
