// The one camera that all panes share. It is orthographic, with Z up, and one unit of its zoom is a pixel for each mm.
import type { Point } from "@manyview/part";
import { Box3, OrthographicCamera, Quaternion, Ray, Sphere, Spherical, Vector2, Vector3 } from "three";
import type { Pose } from "../server/presence.ts";

/** From the front, to the right and above. */
export const HOME: Point = [0.75, -1, 0.85];

/** The share of a pane that the part takes when it is fitted. The rest is for dimensions. */
const FILL = 0.78;
const TURN_MS = 220;

export class Camera {
  readonly orthographic = new OrthographicCamera();
  readonly target = new Vector3();
  readonly size = new Vector2(1, 1);
  /** Counts the changes, for `useSyncExternalStore`. */
  version = 0;
  readonly #listeners = new Set<() => void>();
  #subject = new Box3();
  #fitted = new Box3();
  /** Nobody has moved the camera since it was fitted, so it may keep fitting. */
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

  /** To be called when a person moves the camera. */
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

  /** Says what there is to see. A small edit never moves the camera. */
  setSubject(subject: Box3): void {
    if (subject.isEmpty()) return;
    this.#subject = subject;
    const shift = subject.min.distanceTo(this.#fitted.min) + subject.max.distanceTo(this.#fitted.max);
    if (this.#isFitted && !(shift < 0.1 * subject.getSize(new Vector3()).length())) this.fit();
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

  /** Swings round to look from a direction. */
  lookFrom(from: Point): void {
    // Straight from above there would be no up.
    const [start, end] = [this.direction, new Vector3(...from).add(new Vector3(0, -1e-4, 0)).normalize()];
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

  /** Brings a place into the middle, and near enough to see, unless it shows well already. */
  reveal({ min, max }: { min: Point; max: Point }): void {
    const { center, radius } = new Box3(new Vector3(...min), new Vector3(...max)).getBoundingSphere(new Sphere());
    const { x, y } = this.project(center.toArray());
    const isSmall = radius * this.orthographic.zoom < 12;
    if (!isSmall && x > 0 && y > 0 && x < this.size.x && y < this.size.y) return;
    this.target.copy(center);
    this.zoomBy(isSmall ? 60 / (Math.max(radius, 0.1) * this.orthographic.zoom) : 1);
  }

  /** To pixels from a pane's top left corner. */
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
    const reach = Math.max(this.#subject.getSize(new Vector3()).length(), 10);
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
