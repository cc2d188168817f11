// The feature that a modelled thread is cut on: a hole, a round addition or a turned step.
import { cornersAt, type Placement, paramOf, threadSideOf } from "@manyview/features";
import { along, frameOf, negate, roundTo, toLocal } from "@manyview/geometry";
import { isOnAxis, type Range, rangeOf } from "./helical-faces.ts";
import { HELIX_TOLERANCE } from "./helix.ts";
import type { ModelledThread } from "./recognise.ts";

/** Where a feature lies along the thread's axis. A hole's point does not count. */
function levelsOf(host: Placement, { faces: { frame } }: ModelledThread): Range {
  const { origin, axes } = host.frame;
  const ends = host.class.shape.drilled ? [origin, along(origin, axes[2], -paramOf(host, "depth"))] : cornersAt(host);
  return rangeOf(ends.map((end) => toLocal(frame, end)[2]));
}

/** How much of the thread's length a feature holds. It is not positive for a feature that is no host. */
export function overlapOf(host: Placement, thread: ModelledThread): number {
  const { frame, levels } = thread.faces;
  const fits =
    threadSideOf(host.class) === thread.side &&
    Math.abs((host.params.diameter ?? 0) / 2 - thread.crestRadius) < HELIX_TOLERANCE &&
    isOnAxis(frame, host.frame.origin, host.frame.axes[2]);
  if (!fits) return 0;
  const [low, high] = levelsOf(host, thread);
  return Math.min(high, levels[1]) - Math.max(low, levels[0]);
}

/** Whether the thread reaches the lower and the upper end of its host. A chamfer may take its last half pitch. */
function endsReached(host: Placement, thread: ModelledThread): [low: boolean, high: boolean] {
  const [[low, high], { levels }] = [levelsOf(host, thread), thread.faces];
  return [levels[0] < low + thread.pitch / 2, levels[1] > high - thread.pitch / 2];
}

const topIsLow = (hole: Placement, thread: ModelledThread): boolean =>
  toLocal({ ...thread.faces.frame, origin: [0, 0, 0] }, hole.frame.axes[2])[2] < 0;

/** A through hole that is threaded from its bottom is turned over, because a thread's depth counts from the top. */
export function enteredAtThread(host: Placement, thread: ModelledThread): Placement {
  const { class: cls, frame, params } = host;
  const reached = endsReached(host, thread);
  const [atTop, atBottom] = topIsLow(host, thread) ? reached : reached.reverse();
  if (!cls.shape.drilled || !cls.open.includes("bottom") || atTop || !atBottom) return host;
  const { entryChamfer, exitChamfer, ...sizes } = params;
  return {
    ...host,
    frame: frameOf(along(frame.origin, frame.axes[2], -paramOf(host, "depth")), negate(frame.axes[2]), frame.axes[0]),
    params: {
      ...sizes,
      ...(exitChamfer && { entryChamfer: exitChamfer }),
      ...(entryChamfer && { exitChamfer: entryChamfer }),
    },
  };
}

/** In mm. Undefined if the thread runs along all of its host. */
export function lengthOn(host: Placement | undefined, thread: ModelledThread): number | undefined {
  const { fullLevels } = thread;
  if (!host) return roundTo(fullLevels[1] - fullLevels[0], 1);
  const [low, high] = levelsOf(host, thread);
  const reached = endsReached(host, thread);
  if (host.class.shape.drilled) reached[topIsLow(host, thread) ? 0 : 1] = true;
  if (reached[0] && reached[1]) return undefined;
  return roundTo((reached[1] ? high : fullLevels[1]) - (reached[0] ? low : fullLevels[0]), 1);
}
