// Fits helices to runs of points.
import { type Frame, frameOf, item, sum, TURN, toLocal, toWorld, type Vec3, WORLD } from "@manyview/geometry";

export interface Helix {
  /** How far it advances along the axis in one turn. It is negative for a left hand. */
  readonly lead: number;
  /** How much its radius grows for each mm along the axis. */
  readonly taper: number;
  /** The angle that it spans. */
  readonly sweep: number;
}

/** A point about the z axis of a frame. */
export interface Polar {
  readonly radius: number;
  readonly angle: number;
  readonly z: number;
}

/** In mm. CAD systems store a helix as a spline that stays about this near to it. */
export const HELIX_TOLERANCE = 0.01;

/** Fewer points, or a shorter arc, could fit by chance. */
const [MIN_POINTS, MIN_SWEEP] = [5, TURN / 6];

/** In mm. The finest threads have twice this pitch. A smaller lead is a circle with noise. */
const MIN_LEAD = 0.1;

/** A pipe thread's radius grows by 1 in 32. An edge on a chamfer is far steeper. */
const MAX_TAPER = 1 / 20;

/** The angles run on from point to point, without jumping by a turn. */
export function polarRun(frame: Frame, points: readonly Vec3[]): Polar[] {
  let angle = 0;
  return points.map((point) => {
    const [x, y, z] = toLocal(frame, point);
    const step = Math.atan2(y, x) - angle;
    angle += step - TURN * Math.round(step / TURN);
    return { radius: Math.hypot(x, y), angle, z };
  });
}

const centred = (values: readonly number[]): number[] => {
  const mean = sum(values, Number) / values.length;
  return values.map((value) => value - mean);
};

const product = (a: readonly number[], b: readonly number[]): number => sum(a.keys(), (i) => item(a, i) * item(b, i));

/** The slope of the straight line through some values, if they all lie on it. */
function slopeOf(run: readonly Polar[], of: keyof Polar, over: keyof Polar): number | undefined {
  const [xs, ys] = [centred(run.map((each) => each[over])), centred(run.map((each) => each[of]))];
  const slope = product(xs, ys) / product(xs, xs);
  return ys.every((y, i) => Math.abs(y - slope * item(xs, i)) < HELIX_TOLERANCE) ? slope : undefined;
}

/** The helices about the frame's z that a run follows. A run that is only partly helical is halved. */
export function helicesAlong(frame: Frame, points: readonly Vec3[]): Helix[] {
  const within = (run: readonly Polar[]): Helix[] => {
    const sweep = Math.abs(item(run, run.length - 1).angle - item(run, 0).angle);
    if (run.length < MIN_POINTS || sweep < MIN_SWEEP) return [];
    const rise = slopeOf(run, "z", "angle");
    if (rise !== undefined && Math.abs(rise) * TURN < MIN_LEAD) return [];
    const taper = rise === undefined ? undefined : slopeOf(run, "radius", "z");
    if (rise !== undefined && taper !== undefined && Math.abs(taper) < MAX_TAPER)
      return [{ lead: rise * TURN, taper, sweep }];
    const half = run.length >> 1;
    return [...within(run.slice(0, half + 1)), ...within(run.slice(half))];
  };
  return within(polarRun(frame, points));
}

/** The axis in this direction about which the points lie most nearly on a circle (Kåsa's fit). */
export function axisThrough(points: readonly Vec3[], direction: Vec3): Frame | undefined {
  const frame = frameOf(WORLD.origin, direction);
  const local = points.map((point) => toLocal(frame, point));
  const [xs, ys] = [centred(local.map(([x]) => x)), centred(local.map(([, y]) => y))];
  const squares = xs.map((x, i) => (x ** 2 + item(ys, i) ** 2) / 2);
  const [xx, xy, yy, xr, yr] = [
    product(xs, xs),
    product(xs, ys),
    product(ys, ys),
    product(xs, squares),
    product(ys, squares),
  ];
  const determinant = xx * yy - xy ** 2;
  const [x0, y0] = item(local, 0);
  const x = x0 - item(xs, 0) + (xr * yy - yr * xy) / determinant;
  const y = y0 - item(ys, 0) + (yr * xx - xr * xy) / determinant;
  return Number.isFinite(x + y) ? { ...frame, origin: toWorld(frame, [x, y, 0]) } : undefined;
}
