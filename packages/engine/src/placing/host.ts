// Features that take their place from what was clicked: a step on a bar, a groove, a keyway in a bore, a contour.
import {
  attributesOf,
  type FeatureClass,
  type Placement,
  paramOf,
  type ShapeType,
  type UsualSizes,
} from "@manyview/features";
import {
  along,
  type Cylinder,
  cross,
  dot,
  type Frame,
  frameOf,
  GENERAL_DIRECTION,
  heightAbove,
  negate,
  type Plane,
  reject,
  subtract,
  type Vec3,
} from "@manyview/geometry";
import {
  type FacePoint,
  InputError,
  isObject,
  type JsonObject,
  type PlacementRequest,
  type StoredFeature,
} from "@manyview/part";
import type { View } from "@manyview/views";
import { type Location, locationAt } from "./location.ts";
import { outlineFor } from "./outlines.ts";
import type { RayCaster } from "./ray-caster.ts";
import { gridFor, round, usualSizes, withinLimits } from "./sizes.ts";
import { keptFrom, stated } from "./stating.ts";

/** The ends of a round face are sought this share of its radius under it, clear of any chamfer at its rim. */
const PROBE_DEPTH = 0.25;

/** A keyway in a blind bore takes at most this share of its depth, so that the tool can run out. */
const BLIND_SHARE = 0.8;

/** A new contour leaves out this share of the face's breadth on each side. */
const CONTOUR_MARGIN = 1 / 20;

interface Click {
  readonly view: View;
  readonly caster: RayCaster;
  readonly cls: FeatureClass;
  readonly spot: FacePoint;
  readonly location: Location;
  readonly usual: UsualSizes;
}

interface Proposal {
  readonly frame: Frame;
  readonly sizes: Record<string, number>;
  /** The keys that hold it in place. */
  readonly keys: JsonObject;
}

/** A flat face at which the material under a round face ends. */
interface End {
  readonly face: string;
  readonly surface: Plane;
  /** From the click. */
  readonly distance: number;
}

function clickedCylinder({ view, spot }: Click): Cylinder | undefined {
  const surface = view.model.surroundings().face(spot.face);
  return surface.kind === "cylinder" ? surface : undefined;
}

/** The nearer first. */
function endsOf({ caster, location: { frame } }: Click, { axis, radius }: Cylinder, thickness: number): End[] {
  const start = along(frame.origin, frame.axes[2], -Math.min(PROBE_DEPTH * radius, thickness / 2));
  return [axis, negate(axis)]
    .flatMap((direction): End[] => {
      const hit = caster.cast(start, direction).find(({ leaving, square }) => leaving && square);
      return hit?.surface.kind === "plane" ? [{ face: hit.face, surface: hit.surface, distance: hit.distance }] : [];
    })
    .sort((a, b) => a.distance - b.distance);
}

function roundFaceOf(click: Click, cylinder: Cylinder): { near: End; far?: End; grid: number } {
  const [near, far] = endsOf(click, cylinder, click.location.space.thickness);
  if (!near) throw new InputError(`${click.spot.face} has no flat end to measure a ${click.cls.name} from.`);
  return { near, far, grid: gridFor(2 * cylinder.radius, click.view.model.settings.units) };
}

/** The frame on a cylinder's axis, at a depth under a flat face. */
function frameUnder({ surface }: End, { point }: Cylinder, depth: number, x?: Vec3): Frame {
  return frameOf(along(point, surface.normal, -heightAbove(surface, point) - depth), surface.normal, x);
}

const coaxialWith = (face: string): JsonObject => ({ centre: { type: "coaxial", to: face } });

const sizesIn = ({ cls, usual }: Click, cylinder?: Cylinder): Record<string, number> =>
  cls.shape.initialSizes?.({
    ...usual,
    ...(cylinder && { clickedDiameter: 2 * cylinder.radius, inBore: !cylinder.convex }),
  }) ?? {};

/** From a click on a bar's side, the step runs from the nearer end to there. */
function onBarEnd(click: Click): Proposal {
  const { spot, location } = click;
  const cylinder = clickedCylinder(click);
  if (cylinder?.convex) {
    const { near, grid } = roundFaceOf(click, cylinder);
    return {
      frame: frameUnder(near, cylinder, 0),
      sizes: { ...sizesIn(click, cylinder), length: Math.max(1, Math.round(near.distance / grid)) * grid },
      keys: { attach: { top: near.face }, constraints: coaxialWith(spot.face) },
    };
  }
  if (!location.baseFace) throw new InputError(`A ${click.cls.name} goes on the end or the side of a bar.`);
  const { frame, breadth } = middleOf(location);
  const usual = { ...click.usual, clickedDiameter: breadth };
  return {
    frame: location.coaxial ? location.frame : frame,
    sizes: sizesIn({ ...click, usual }),
    keys: { attach: { top: location.baseFace }, constraints: location.coaxial ? coaxialWith(location.coaxial) : {} },
  };
}

/** The groove lies on the click. Its distance from the nearer end is round. */
function onRoundFace(click: Click): Proposal {
  const cylinder = clickedCylinder(click);
  if (!cylinder) throw new InputError(`A ${click.cls.name} goes on a shaft or in a bore. Choose a round face.`);
  const { near, grid } = roundFaceOf(click, cylinder);
  const sizes = sizesIn(click, cylinder);
  const depth = Math.max(1, Math.round((near.distance - paramOf({ params: sizes }, "width") / 2) / grid)) * grid;
  const fromEnd = { type: "distance", face: "top", to: near.face, value: 0 };
  return {
    frame: frameUnder(near, cylinder, depth),
    sizes,
    keys: { constraints: { ...coaxialWith(click.spot.face), fromEnd } },
  };
}

/** It points at the click, and runs through if the bore does. */
function inBore(click: Click): Proposal {
  const bore = clickedCylinder(click);
  if (!bore || bore.convex) throw new InputError(`A ${click.cls.name} goes in a bore. Choose the wall of one.`);
  const { near, far } = roundFaceOf(click, bore);
  const { origin, axes } = click.location.frame;
  const onAxis = subtract(origin, reject(subtract(origin, bore.point), bore.axis));
  const floorToward = ({ surface }: End): number | undefined => click.caster.cast(onAxis, surface.normal)[0]?.distance;
  const ends = [near, ...(far ? [far] : [])];
  const [top = near, bottom] = ends
    .filter((end) => floorToward(end) === undefined)
    .sort((a, b) => dot(subtract(b.surface.normal, a.surface.normal), GENERAL_DIRECTION));
  const blindLength = Math.max(...ends.map((end) => floorToward(end) ?? 0));
  return {
    frame: frameUnder(top, bore, 0, cross(negate(axes[2]), top.surface.normal)),
    sizes: {
      ...sizesIn(click, bore),
      length: bottom ? top.distance + bottom.distance : click.usual.round(BLIND_SHARE * (top.distance + blindLength)),
    },
    keys: {
      attach: { top: top.face, ...(bottom && { bottom: bottom.face }) },
      constraints: coaxialWith(click.spot.face),
    },
  };
}

/** The middle of the part under a face, and its sizes along the frame's x and y. */
function middleOf({ frame, probe }: Location): { frame: Frame; sizes: [number, number]; breadth: number } {
  const reach = (axis: 0 | 1): [number, number] => [probe(negate(frame.axes[axis])).end, probe(frame.axes[axis]).end];
  const [[left, right], [front, back]] = [reach(0), reach(1)];
  const origin = along(along(frame.origin, frame.axes[0], (right - left) / 2), frame.axes[1], (back - front) / 2);
  const sizes: [number, number] = [left + right, front + back];
  return { frame: { ...frame, origin }, sizes, breadth: Math.min(...sizes) };
}

function aroundFace(click: Click): Proposal {
  const { view, cls, location, usual } = click;
  if (!location.baseFace) throw new InputError(`A ${cls.name} starts from a flat face. Choose one.`);
  const { units, unit } = view.model.surroundings();
  const { frame, sizes, breadth } = middleOf(location);
  const inset = 2 * round(CONTOUR_MARGIN * breadth, units);
  const [width, length] = [sizes[0] - inset, sizes[1] - inset];
  const range = (size: number): [number, number] => [-size / 2 / unit, size / 2 / unit];
  const { through, exit } = click.caster.depth(location.frame.origin, frame.axes[2]);
  const isDrawn = cls.shape.source === "profile" && !cls.profile;
  return {
    frame,
    sizes: { ...sizesIn(click), width, length, depth: exit ? through : usual.depth },
    keys: {
      attach: { top: location.baseFace, ...(exit && { bottom: exit.face }) },
      ...(isDrawn && { profile: outlineFor(cls, [range(width), range(length)], [], usual.size / unit) }),
    },
  };
}

const PROPOSALS: Record<NonNullable<ShapeType["placedOn"]>, (click: Click) => Proposal> = {
  "bar end": onBarEnd,
  "round face": onRoundFace,
  bore: inBore,
  "whole face": aroundFace,
};

/** Undefined for a class that can go anywhere on a face. */
export function onHost(
  view: View,
  caster: RayCaster,
  cls: FeatureClass,
  { id, like }: PlacementRequest,
  spot: FacePoint,
): StoredFeature | undefined {
  const { model } = view;
  const { placedOn, parameters, spans } = cls.shape;
  if (!placedOn) return undefined;
  const location = locationAt(view, caster, spot, { turned: true });
  const usual = usualSizes(location.space, cls, model.settings.units);
  const { frame, sizes, keys } = PROPOSALS[placedOn]({ view, caster, cls, spot, location, usual });

  // A copy keeps its sizes. Those of another class would mean something else here.
  const original = like === undefined ? undefined : model.get(like);
  const copied = original?.declaration?.class === cls ? original : undefined;
  const through = isObject(keys.attach) && "bottom" in keys.attach;
  const own = copied?.instances[0]?.placement.params;
  const params = Object.fromEntries(
    parameters.flatMap(({ name, optional, inherit, default: fallback }) => {
      const kept =
        (through && name === spans[2]) || (inherit && copied?.declaration?.feature.params[name] === undefined)
          ? undefined
          : own?.[name];
      const value = kept ?? sizes[name] ?? fallback ?? (optional ? undefined : usual.diameter);
      return value === undefined ? [] : [[name, value]];
    }),
  );
  const placement: Placement = withinLimits({ class: cls, frame, params });
  const kept = copied ? keptFrom(copied.stored, placement) : attributesOf(original?.stored ?? {}, placement);
  return stated(model, { id, class: cls.name, ...keys, ...kept }, placement);
}
