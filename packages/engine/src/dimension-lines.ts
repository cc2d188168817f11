// Where a feature's sizes and distances lie on it, and how their ends move when they change.
import {
  boxOf,
  type Declaration,
  ifPlaceable,
  localBoundsOf,
  type Parameter,
  type Placement,
  planeAt,
  Solver,
  type Surroundings,
  sideAt,
} from "@manyview/features";
import { along, heightAbove, norm, type Surface, scale, subtract, toWorld, type Vec3 } from "@manyview/geometry";
import type { DimensionLine } from "@manyview/part";

type Ends = [from: Vec3, to: Vec3];

/** In mm or degrees. Ends move in proportion, so any step will do that keeps the size within its interval. */
const STEP = 0.01;

/** The handle goes on the end that moves more, in mm for each mm of the size. Within this margin it stays on `to`. */
const PULL_MARGIN = 0.1;

function localEnds(placement: Placement, name: string): Ends | undefined {
  const { shape } = placement.class;
  const { spans } = shape;
  const [{ min, max }, value] = [boxOf(placement), placement.params[name]];
  if (value === undefined) return undefined;
  // Lines lie in the face that shows: an addition's top, a cut's mouth.
  const level = max[2];
  const line = (from: Vec3, step: Vec3): Ends => [from, along(from, step, value)];
  const own = shape.dimensionLine?.(placement, name);
  if (own) return "to" in own ? [own.from, own.to] : line(own.from, own.direction);
  if (name === spans[0]) return line([min[0], min[1], level], [1, 0, 0]);
  if (name === spans[1]) return line([max[0], min[1], level], [0, 1, 0]);
  if (name === spans[2]) return line([localBoundsOf(placement).min[0], min[1], min[2]], [0, 0, 1]);
  if (name === "diameter") return line([-value / 2, 0, level], [1, 0, 0]);
  return name.endsWith("Diameter") ? line([0, -value / 2, level], [0, 1, 0]) : undefined;
}

function endsOf(placement: Placement, name: string): Ends | undefined {
  const ends = localEnds(placement, name);
  return ends && [toWorld(placement.frame, ends[0]), toWorld(placement.frame, ends[1])];
}

function sizeLine(own: Declaration, placement: Placement, around: Surroundings, parameter: Parameter): DimensionLine[] {
  const { name, measure, inherit } = parameter;
  // An inherited size is drawn on the feature that it comes from.
  if (inherit && own.feature.params[name] === undefined) return [];
  const [value, ends] = [placement.params[name], endsOf(placement, name)];
  if (value === undefined || !ends) return [];
  const [pulls = []] = [STEP, -STEP].flatMap((step) => {
    const params = { ...own.feature.params, [name]: (value + step) / (measure === "length" ? around.unit : 1) };
    const moved = ifPlaceable(() => new Solver({ ...own, feature: { ...own.feature, params } }, around).placement());
    const later = moved && endsOf(moved, name);
    return later ? [[scale(subtract(later[0], ends[0]), 1 / step), scale(subtract(later[1], ends[1]), 1 / step)]] : [];
  });
  const [back = [0, 0, 0], pull = [0, 0, 0]] = pulls;
  const line = { key: `params.${name}`, value };
  return norm(back) > norm(pull) + PULL_MARGIN
    ? [{ ...line, from: ends[1], to: ends[0], pull: back }]
    : [{ ...line, from: ends[0], to: ends[1], pull }];
}

/** From a flat face to the point that is measured from it. */
function distanceLine(key: string, datum: Surface, to: Vec3): DimensionLine[] {
  if (datum.kind !== "plane") return [];
  const value = -heightAbove(datum, to);
  return [{ key, value, from: along(to, datum.normal, value), to, pull: scale(datum.normal, -1) }];
}

export function dimensionLines(own: Declaration, placement: Placement, around: Surroundings): DimensionLine[] {
  const { position = {}, constraints = {} } = own.feature;
  const { origin } = placement.frame;
  return [
    ...own.class.shape.parameters.flatMap((each) => sizeLine(own, placement, around, each)),
    ...Object.entries(position).flatMap(([axis, { from }]) =>
      distanceLine(`position.${axis}`, around.face(from), origin),
    ),
    ...Object.entries(constraints).flatMap(([name, each]) => {
      if (each.type !== "distance") return [];
      const side = sideAt(each.face);
      return distanceLine(`constraints.${name}`, around.face(each.to), side ? planeAt(placement, side).point : origin);
    }),
  ];
}
