// The camera that all panes share. It is orthographic, with Z up. Its zoom is in pixels per mm.
import type { Point } from "@manyview/part";
import { Box3, OrthographicCamera, Quaternion, Ray, Sphere, Spherical, Vector2, Vector3 } from "three";
import type { Pose } from "../server/presence.ts";

/** The direction of the home view: from the front, the right and above. */
export const HOME: Point = [0.75, -1, 0.85];

/** The fraction of a pane that the part fills when it is fitted. The rest is left for dimensions. */
const FILL = 0.78;
const TURN_MS = 220;
/** The camera fits the part again when its bounds have moved by this fraction of their diagonal. */
const REFIT_FRACTION = 0.1;
/** Looking straight down would leave "up" undefined, so each direction is tilted by this much toward the front. */
const POLE_TILT = 1e-4;
/** `reveal` zooms in on a place whose radius on the screen is below the first value, until it has the second. */
const [MIN_VISIBLE_RADIUS_PX, REVEALED_RADIUS_PX] = [12, 60];
/** In mm. Keeps the zoom finite when the place is only a point. */
const MIN_REVEALED_RADIUS = 0.1;
/** In mm. Gives the clipping planes some depth when the part is tiny or not loaded yet. */
const MIN_SUBJECT_SIZE = 10;

export class Camera {
  readonly orthographic = new OrthographicCamera();
  readonly target = new Vector3();
  readonly size = new Vector2(1, 1);
  /** Counts the changes, for `useSyncExternalStore`. */
  version = 0;
  readonly #listeners = new Set<() => void>();
  #subject = new Box3();
  #fitted = new Box3();
  /** The user has not moved the camera since it was fitted, so it may be fitted again automatically. */
  #isFitted = true;

  constructor() {
    this.orthographic.up.set(0, 0, 1);
    this.#aim(new Vector3(...HOME));
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  /** From the target toward the camera. */
  get direction(): Vector3 {
    return this.#axis(0, 0, 1);
  }

  /** Pixels per mm. */
  get zoom(): number {
    return this.orthographic.zoom;
  }

  get pose(): Pose {
    const radius = Math.min(this.size.x, this.size.y) / this.orthographic.zoom;
    return { target: this.target.toArray(), direction: this.direction.toArray(), radius };
  }

  setPose({ target, direction, radius }: Pose): void {
    this.stopFitting();
    this.target.set(...target);
    this.orthographic.zoom = Math.min(this.size.x, this.size.y) / radius;
    this.#aim(new Vector3(...direction));
  }

  /** Call this when the user moves the camera. */
  stopFitting(): void {
    this.#isFitted = false;
  }

  changed(): void {
    this.version++;
    for (const listener of this.#listeners) listener();
  }

  resize(width: number, height: number): void {
    if (this.size.x === width && this.size.y === height) return;
    this.size.set(width, height);
    if (this.#isFitted) this.fit();
    else this.changed();
  }

  /** Sets the bounds that `fit` shows. A small change of them does not move the camera. */
  setSubject(subject: Box3): void {
    if (subject.isEmpty()) return;
    this.#subject = subject;
    const shift = subject.min.distanceTo(this.#fitted.min) + subject.max.distanceTo(this.#fitted.max);
    if (this.#isFitted && !(shift < REFIT_FRACTION * subject.getSize(new Vector3()).length())) this.fit();
  }

  fit(direction = this.direction): void {
    if (!this.#subject.isEmpty()) {
      this.#subject.getCenter(this.target);
      this.#place(direction);
      const size = this.#subject.getSize(new Vector3());
      const across = (axis: Vector3): number => new Vector3(...axis.toArray().map(Math.abs)).dot(size);
      const zoomToFit = Math.min(this.size.x / across(this.#axis(1, 0, 0)), this.size.y / across(this.#axis(0, 1, 0)));
      this.orthographic.zoom = FILL * zoomToFit;
    }
    this.#fitted = this.#subject;
    this.#isFitted = true;
    this.#aim(direction);
  }

  /** Turns smoothly to look from a direction. */
  lookFrom(from: Point): void {
    const [start, end] = [this.direction, new Vector3(...from).add(new Vector3(0, -POLE_TILT, 0)).normalize()];
    const [turn, startTime] = [new Quaternion().setFromUnitVectors(start, end), performance.now()];
    const duration = matchMedia("(prefers-reduced-motion)").matches ? 0 : TURN_MS;
    const step = (): void => {
      const done = duration === 0 ? 1 : (performance.now() - startTime) / duration;
      this.fit(done < 1 ? start.clone().applyQuaternion(new Quaternion().slerp(turn, done * (2 - done))) : end);
      if (done < 1) requestAnimationFrame(step);
    };
    step();
  }

  /** In radians, to the right and upward. */
  orbit(right: number, up: number): void {
    const { x, y, z } = this.direction;
    const angles = new Spherical().setFromCartesianCoords(x, z, -y);
    const next = new Vector3().setFromSpherical(angles.set(1, angles.phi - up, angles.theta + right).makeSafe());
    this.stopFitting();
    this.#aim(new Vector3(next.x, -next.z, next.y));
  }

  /** In pixels. */
  pan(right: number, up: number): void {
    this.stopFitting();
    this.target.add(this.#axis(right, up, 0).divideScalar(this.orthographic.zoom));
    this.#aim(this.direction);
  }

  zoomBy(factor: number): void {
    this.stopFitting();
    this.orthographic.zoom *= factor;
    this.#aim(this.direction);
  }

  /** Centres a box and zooms in on it if necessary. Does nothing if the box is already easy to see. */
  reveal({ min, max }: { min: Point; max: Point }): void {
    const { center, radius } = new Box3(new Vector3(...min), new Vector3(...max)).getBoundingSphere(new Sphere());
    const { x, y } = this.project(center.toArray());
    const isSmall = radius * this.orthographic.zoom < MIN_VISIBLE_RADIUS_PX;
    if (!isSmall && x > 0 && y > 0 && x < this.size.x && y < this.size.y) return;
    this.target.copy(center);
    this.zoomBy(isSmall ? REVEALED_RADIUS_PX / (Math.max(radius, MIN_REVEALED_RADIUS) * this.orthographic.zoom) : 1);
  }

  /** From world coordinates to pixels, measured from a pane's top left corner. */
  project(point: Point): Vector2 {
    const offset = new Vector3(...point).sub(this.target).multiplyScalar(this.orthographic.zoom);
    return new Vector2(offset.dot(this.#axis(1, 0, 0)), -offset.dot(this.#axis(0, 1, 0))).addScaledVector(
      this.size,
      0.5,
    );
  }

  rayThrough(x: number, y: number): Ray {
    const offset = this.#axis(x - this.size.x / 2, this.size.y / 2 - y, 0).divideScalar(this.orthographic.zoom);
    return new Ray(offset.add(this.orthographic.position), this.direction.negate());
  }

  #axis(x: number, y: number, z: number): Vector3 {
    return new Vector3(x, y, z).applyQuaternion(this.orthographic.quaternion);
  }

  #place(direction: Vector3): void {
    const reach = Math.max(this.#subject.getSize(new Vector3()).length(), MIN_SUBJECT_SIZE);
    this.orthographic.position.copy(this.target).addScaledVector(direction.normalize(), 8 * reach);
    this.orthographic.lookAt(this.target);
    this.orthographic.near = 0;
    this.orthographic.far = 16 * reach;
  }

  #aim(direction: Vector3): void {
    this.#place(direction);
    this.orthographic.updateProjectionMatrix();
    this.changed();
  }
}
