// A profile while it is being drawn.
import {
  type Json,
  MILLIMETRES_PER,
  type Part,
  parseValue,
  profileSchema,
  type Reference,
  type StatedLoop,
  type Value,
  type ViewReport,
} from "@manyview/part";
import type { Values } from "./editing.ts";

export type Corner = Extract<StatedLoop, unknown[]>[number];
export type Point2 = readonly [number, number];

/** Gives a value in the part's units, or NaN. */
export type Evaluate = (value: Value) => number;

/** The outline, and then the islands. */
export function loopsOf(profile: Json | undefined): StatedLoop[] {
  const { outline = [], islands = [] } = profileSchema.safeParse(profile).data ?? {};
  return [outline, ...islands];
}

export function valuesOf([outline = [], ...islands]: StatedLoop[]): Values {
  const stored = (loop: StatedLoop): Json => {
    const plain: StatedLoop = JSON.parse(JSON.stringify(loop));
    return (
      Array.isArray(plain) ? plain.map((each) => (Object.keys(each).length > 1 ? each : each.to)) : plain
    ) as Json;
  };
  return { "profile.outline": stored(outline), "profile.islands": islands.length > 0 ? islands.map(stored) : null };
}

export function evaluator({ units, variables }: Part, report: ViewReport | undefined): Evaluate {
  const evaluate = (value: Json | undefined, path: string[]): number => {
    const lookUp = ({ feature, name }: Reference): number => {
      if (feature === undefined) return path.includes(name) ? Number.NaN : evaluate(variables[name], [...path, name]);
      const size = report?.features.find(({ id }) => id === feature || id === `${feature}[0,0]`)?.params[name];
      return (size ?? Number.NaN) / (/angle$/i.test(name) ? 1 : MILLIMETRES_PER[units]);
    };
    try {
      return parseValue(value as Value).evaluate(units, lookUp);
    } catch {
      return Number.NaN;
    }
  };
  return (value) => evaluate(value, []);
}

/** A coordinate that cannot be evaluated is drawn at 0, so that the user can still see and correct the loop. */
export const pointOf = ([x, y]: readonly [Value, Value], evaluate: Evaluate): Point2 => [
  evaluate(x) || 0,
  evaluate(y) || 0,
];

/** The SVG path command for the line or arc that ends at a corner. The y axis points up. */
function segmentTo(from: Point2, { to, radius, via }: Corner, evaluate: Evaluate): string {
  const end = pointOf(to, evaluate);
  if (radius !== undefined)
    return `A${evaluate(radius) || 0} ${evaluate(radius) || 0} 0 0 ${Number(evaluate(radius) > 0)} ${end}`;
  if (!via) return `L${end}`;
  const [x, y] = pointOf(via, evaluate);
  const [ax, ay, bx, by] = [from[0] - x, from[1] - y, end[0] - x, end[1] - y];
  const cross = ax * by - ay * bx;
  const size = (Math.hypot(ax, ay) * Math.hypot(bx, by) * Math.hypot(ax - bx, ay - by)) / Math.abs(2 * cross);
  return cross === 0 ? `L${end}` : `A${size} ${size} 0 ${Number(ax * bx + ay * by > 0)} ${Number(cross < 0)} ${end}`;
}

/** SVG paths: the whole loop, and its open walls. */
export function pathsOf(loop: StatedLoop, evaluate: Evaluate, closed: boolean): { whole: string; open: string } {
  if (!Array.isArray(loop)) {
    const [[x, y], r] = [pointOf(loop.centre, evaluate), (evaluate(loop.diameter) || 0) / 2];
    const whole = `M${x - r} ${y}a${r} ${r} 0 0 1 ${2 * r} 0a${r} ${r} 0 0 1 ${-2 * r} 0`;
    return { whole, open: loop.open ? whole : "" };
  }
  const [first, ...others] = loop;
  if (!first) return { whole: "", open: "" };
  const walls = [...others, ...(closed ? [first] : [])].map((corner, index) => {
    const from = pointOf((loop[index] ?? first).to, evaluate);
    return { from, path: segmentTo(from, corner, evaluate), open: corner.open };
  });
  return {
    whole: `M${pointOf(first.to, evaluate)}${walls.map(({ path }) => path).join("")}`,
    open: walls.map(({ from, path, open }) => (open ? `M${from}${path}` : "")).join(""),
  };
}
