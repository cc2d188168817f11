// Where dimensions go on the screen, so that no number or handle covers another.
import type { DimensionLine, Point, Preview } from "@manyview/part";
import { Vector2, Vector3 } from "three";
import type { Camera } from "./camera.ts";

/** In pixels. */
export interface Layout {
  line: DimensionLine;
  from: Vector2;
  to: Vector2;
  /** From the model to the dimension line. */
  offset: Vector2;
  label: Vector2;
  handle: Vector2;
}

/** Half the room that a number and a handle take. */
const [LABEL_HALF_SIZE, HANDLE_HALF_SIZE] = [new Vector2(22, 11), new Vector2(7, 7)];
const OFFSETS_PX = [22, 46];

/** The ways in which a size can stand off from its feature: along the feature's own axes, outward first. */
function offsetOptions(
  camera: Camera,
  line: DimensionLine,
  { origin, axes }: NonNullable<Preview["frame"]>,
): Vector2[] {
  const own = new Vector3(...line.to).sub(new Vector3(...line.from)).normalize();
  const outward = new Vector3(...line.to).sub(new Vector3(...origin));
  const onScreen = (direction: Point): Vector2 => camera.project(direction).sub(camera.project([0, 0, 0]));
  const along = onScreen(own.toArray()).normalize();
  return axes
    .map((axis) =>
      onScreen(new Vector3(...axis).multiplyScalar(outward.dot(new Vector3(...axis)) > 0 ? 1 : -1).toArray()),
    )
    .filter((direction) => Math.abs(direction.cross(along)) > 0.35 * camera.zoom)
    .flatMap((direction) =>
      OFFSETS_PX.map((pixels) => direction.clone().multiplyScalar(pixels / Math.abs(direction.cross(along)))),
    );
}

export function layOut(camera: Camera, { dimensions, frame }: Preview): Layout[] {
  const taken: [at: Vector2, halfSize: Vector2][] = [];
  const isClear = (at: Vector2, halfSize: Vector2): boolean =>
    taken.every(
      ([other, otherHalfSize]) =>
        Math.abs(other.x - at.x) > halfSize.x + otherHalfSize.x ||
        Math.abs(other.y - at.y) > halfSize.y + otherHalfSize.y,
    );

  return dimensions.flatMap((line) => {
    const [from, to] = [camera.project(line.from), camera.project(line.to)];
    const [along, length] = [to.clone().sub(from).normalize(), to.distanceTo(from)];
    // Seen end on, it would be a dot.
    if (!frame || length < 0.15 * Math.abs(line.value) * camera.zoom + 1e-6) return [];
    // A distance or a diameter is drawn where it is.
    const isDistance = line.key.startsWith("position.");
    const offsets = isDistance || /diameter$/i.test(line.key) ? [new Vector2()] : offsetOptions(camera, line, frame);
    // In pixels from its start. A short line has no room for its number between its ends.
    const within =
      length > 4 * LABEL_HALF_SIZE.x
        ? (isDistance ? [0.35, 0.2, 0.55] : [0.5, 0.3]).map((fraction) => fraction * length)
        : [];
    const labelPositions = [...within, ...(isDistance ? [-26, -56] : [length + 34, -26, length + 64])];
    const handlePositions = isDistance ? [0.75, 0.5, 0.25, 0].map((fraction) => fraction * length) : [length];
    const options = offsets.flatMap((offset) => {
      const at = (distance: number): Vector2 => from.clone().add(offset).addScaledVector(along, distance);
      return labelPositions.flatMap((labelAt) =>
        handlePositions
          .filter((handleAt) => Math.abs(handleAt - labelAt) > 24)
          .map((handleAt) => ({ line, from, to, offset, label: at(labelAt), handle: at(handleAt) })),
      );
    });
    const layout =
      options.find(({ label, handle }) => isClear(label, LABEL_HALF_SIZE) && isClear(handle, HANDLE_HALF_SIZE)) ??
      options[0];
    if (layout) taken.push([layout.label, LABEL_HALF_SIZE], [layout.handle, HANDLE_HALF_SIZE]);
    return layout ?? [];
  });
}
