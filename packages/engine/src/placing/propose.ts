// From a class and a click to a whole feature: attached, positioned from the nearest faces, and of a sensible size.

import {
  attachableFaces,
  attempt,
  baseFaceOf,
  type FeatureClass,
  isSideways,
  paramOf,
  SIDEWAYS,
  SPAN_FACES,
  Unplaceable,
} from "@manyview/features";
import { along, distance, maxBy, RESOLUTION, roundTo } from "@manyview/geometry";
import {
  type FacePoint,
  featureOf,
  InputError,
  type JsonObject,
  type PlacementRequest,
  type StoredFeature,
  suggest,
} from "@manyview/part";
import type { View } from "@manyview/views";
import { onEdge } from "./edge.ts";
import { onHost } from "./host.ts";
import { type Location, locationAt } from "./location.ts";
import { bestTurn, sidesRunningOut } from "./open-sides.ts";
import { outlineFor } from "./outlines.ts";
import { RayCaster } from "./ray-caster.ts";
import { round, sizesFor, usualSizes, withinLimits } from "./sizes.ts";
import { keptFrom, stated } from "./stating.ts";

/** In degrees, for an angle that has no default. */
const USUAL_ANGLE = 30;

/** The depths of new cuts that do not go through, as shares of the thickness under the click. */
const DEPTH_SHARE = { formerlyThrough: 0.8, facing: 0.1 };

/** As a share of the face's breadth. */
const LEAST_CIRCLE = 0.25;

/** The width, length and height of a new body, in the part's units. */
const FIRST_BODY = { mm: [100, 60, 20], in: [4, 2.5, 0.75] } as const;

/** The diameter of the circle through a click, about the axis that it has snapped to. A click near that axis gives none. */
function circleThrough({ point }: FacePoint, { coaxial, frame, space }: Location): number | undefined {
  const diameter = 2 * distance(point, frame.origin);
  return coaxial && diameter > LEAST_CIRCLE * space.breadth ? diameter : undefined;
}

function onFace(
  view: View,
  caster: RayCaster,
  cls: FeatureClass,
  { id, like, spot: given }: PlacementRequest,
  spot: FacePoint,
): StoredFeature {
  const { model } = view;
  const { units, unit } = model.surroundings();
  const original = like === undefined ? undefined : model.get(like);
  const { params: own, frame: was } = original?.placement ?? {};
  const [open, additive] = [sidesRunningOut(cls), cls.nature === "additive"];
  // A feature that only changes its class keeps its place and its constraints.
  const held =
    given || open.length > 0 || original?.declaration?.class.open.some(isSideways) ? undefined : original?.stored;
  const turned = cls.shape.family === "turned" || cls.shape.centred;
  const location = locationAt(view, caster, spot, { turned, frame: held && was });
  const { frame, probes } = bestTurn(location, open);
  const usual = {
    ...usualSizes(location.space, cls, units),
    keptDiameter: own?.diameter,
    clickedDiameter: circleThrough(spot, location),
  };
  const sizes = { ...sizesFor(cls, usual, location.space, open.includes("front") && !open.includes("left")), ...own };
  const attach = new Map(location.baseFace ? [[baseFaceOf(cls), location.baseFace]] : []);
  const position: JsonObject = {};

  const rangeAlong = (axis: 0 | 1): [number, number] => {
    const size = paramOf({ params: sizes }, axis === 0 ? "width" : "length");
    const [low, high] = SPAN_FACES[axis].map((side) => {
      const probe = open.includes(side) ? probes.get(side) : undefined;
      const stop = additive && probe?.wall?.square ? probe.wall : probe?.exit;
      if (stop && attachableFaces(cls).includes(side)) attach.set(side, stop.face);
      return stop?.distance ?? probe?.end;
    });
    const datums = SPAN_FACES[axis].flatMap((side) => probes.get(side)?.datum ?? []);
    const datum = maxBy(datums, ({ distance }) => -roundTo(distance, 6));
    if (datum && !location.coaxial && !SPAN_FACES[axis].some((side) => attach.has(side)))
      position[axis === 0 ? "x" : "y"] = { from: datum.face, distance: 0 };
    if (low === undefined) return [-size / 2, size / 2];
    // A cut that is open on one side ends at the click.
    return [-low, high ?? (own ? size - low : Math.max(0, round(size / 4, units) - low))];
  };
  const across = [rangeAlong(0), rangeAlong(1)] as const;
  let { origin } = frame;
  for (const axis of [0, 1] as const) {
    const [[low, high], name] = [across[axis], cls.shape.spans[axis]];
    if (name === undefined) continue;
    sizes[name] = high - low;
    origin = along(origin, frame.axes[axis], (low + high) / 2);
  }

  const { through, exit } = caster.depth(frame.origin, frame.axes[2]);
  const wasThrough = !own || (own.depth !== undefined && Math.abs(own.depth - through) < RESOLUTION);
  if (cls.open.includes("bottom") || (exit && wasThrough && cls.shape.optionalFaces?.includes("bottom"))) {
    sizes.depth = through;
    if (exit) attach.set("bottom", exit.face);
    else if (location.across) {
      sizes.depth = location.across.depth;
      attach.set("bottom", location.across.face);
    }
  } else if (own && wasThrough) sizes.depth = round(DEPTH_SHARE.formerlyThrough * location.space.thickness, units);
  else if (!own && open.length === SIDEWAYS.length)
    sizes.depth = round(DEPTH_SHARE.facing * location.space.thickness, units);

  // A copy has only the optional sizes of its original.
  const chosen = original?.declaration?.class === cls ? own : sizes;
  const wanted = cls.shape.parameters.filter(({ name, optional }) => !optional || chosen?.[name] !== undefined);
  const params = Object.fromEntries(
    wanted.map((each) => [
      each.name,
      sizes[each.name] ?? each.default ?? (each.measure === "angle" ? USUAL_ANGLE : usual.diameter),
    ]),
  );
  const placement = withinLimits({ class: cls, frame: { ...frame, origin }, params });
  const inUnits = ([low, high]: [number, number]): [number, number] => [low / unit, high / unit];
  const rectangle = [inUnits(across[0]), inUnits(across[1])] as const;
  const isDrawn = cls.shape.source === "profile" && !cls.profile;
  const start: StoredFeature = {
    id,
    class: cls.name,
    ...(isDrawn && { profile: outlineFor(cls, rectangle, open, usual.size / unit) }),
    ...keptFrom(original?.stored, placement),
    attach: Object.fromEntries(attach),
    position,
    ...(location.coaxial &&
      open.length === 0 && { constraints: { centre: { type: "coaxial", to: location.coaxial } } }),
    ...(held && { at: held.at, position: held.position, constraints: held.constraints, mirror: held.mirror }),
  };
  return stated(model, start, placement);
}

/** A body, which stands on no face. */
function alone(view: View, cls: FeatureClass, id: string): StoredFeature {
  if (!cls.body) throw new InputError(`A ${cls.name} needs a face to stand on.`);
  const [width, length, height] = FIRST_BODY[view.model.settings.units];
  if (cls.shape.source === "profile")
    return {
      id,
      class: cls.name,
      profile: outlineFor(
        cls,
        [
          [0, 0],
          [0, 0],
        ],
        [],
        width,
      ),
    };
  const { units, unit } = view.model.surroundings();
  const [size, rounded] = [length * unit, (limit: number): number => round(limit, units)];
  const own = cls.shape.initialSizes?.({ size, diameter: size, depth: height * unit, blend: 0, round: rounded }) ?? {};
  const sizes = new Map([
    ...Object.entries({ width, length, height, diameter: length }),
    ...Object.entries(own).map(([name, value]) => [name, roundTo(value / unit)] as const),
  ]);
  const needed = cls.shape.parameters.filter(
    (each) => sizes.has(each.name) && (each.default ?? each.derived) === undefined,
  );
  return { id, class: cls.name, params: Object.fromEntries(needed.map(({ name }) => [name, sizes.get(name)])) };
}

/** Throws an InputError if the class cannot go there. Nothing is written. */
export function propose(view: View, placing: PlacementRequest): StoredFeature {
  const { model } = view;
  const cls = model.library.get(placing.class);
  if (!cls || cls.shape.source === "shape") {
    const known = [...model.library.values()].filter(({ shape }) => shape.source !== "shape").map(({ name }) => name);
    throw new InputError(`No ${placing.class} can be drawn in the ${view.name} view.${suggest(placing.class, known)}`);
  }
  const original = placing.like === undefined ? undefined : model.get(placing.like);
  const was = original?.placement;
  const baseFace = was && original.declaration?.feature.attach?.[baseFaceOf(was.class)];
  const spot = placing.spot ?? (was && baseFace ? { face: baseFace, point: [...was.frame.origin] } : undefined);
  if (!spot) return alone(view, cls, placing.id);
  const { sorted, cyclic } = model.dependencySet([placing.id]);
  const ignored = new Set([...sorted, ...cyclic]);
  if (ignored.has(featureOf(spot.face.replace(/\.[^.]*$/, ""))))
    throw new InputError(`${spot.face} moves with "${placing.id}". Choose a face of another feature.`);
  const place = cls.shape.source === "edge" ? onEdge : onFace;
  const caster = new RayCaster(view, ignored);
  const feature = attempt(() => onHost(view, caster, cls, placing, spot) ?? place(view, caster, cls, placing, spot));
  if (feature instanceof Unplaceable) throw new InputError(`A ${cls.name} cannot be placed there. ${feature.message}`);
  return feature;
}
