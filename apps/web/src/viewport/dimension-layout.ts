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

/** Half the width and height of a label and of a handle, in pixels. */
const [LABEL_HALF_SIZE, HANDLE_HALF_SIZE] = [new Vector2(22, 11), new Vector2(7, 7)];
/** How far a dimension line may be from the model. The nearer offset is tried first. */
const OFFSETS_PX = [22, 46];
/** An offset direction is usable if, on the screen, at least this fraction of it is across the dimension line. */
const MIN_CROSSING = 0.35;
/** A dimension that is foreshortened to less than this fraction of its length is hidden. */
const MIN_FORESHORTENING = 0.15;
/** Hides a dimension of length zero, which has no direction. */
const MIN_LENGTH_PX = 1e-6;
/** A handle stays this far from its own label, so that both can be clicked. */
const MIN_HANDLE_GAP_PX = 24;

/** The offsets that a dimension line can have from its feature. They run outward along the feature's own axes. */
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
    .filter((direction) => Math.abs(direction.cross(along)) > MIN_CROSSING * camera.zoom)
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
    // A dimension that points at the camera would be only a dot.
    const trueLength = new Vector3(...line.to).distanceTo(new Vector3(...line.from));
    if (!frame || length < MIN_FORESHORTENING * trueLength * camera.zoom + MIN_LENGTH_PX) return [];
    // A position or a diameter is drawn without an offset.
    const isDistance = line.key.startsWith("position.");
    const offsets = isDistance || /diameter\d*$/i.test(line.key) ? [new Vector2()] : offsetOptions(camera, line, frame);
    // Positions along the line, in pixels from its start. On a short line the label does not fit between the ends.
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
          .filter((handleAt) => Math.abs(handleAt - labelAt) > MIN_HANDLE_GAP_PX)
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
