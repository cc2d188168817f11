// Where a clicked point puts a feature: its frame, on round distances from the nearest faces.
import {
  along,
  type Cylinder,
  cross,
  DEGREE,
  dot,
  type Frame,
  frameOf,
  maxBy,
  negate,
  norm,
  normalAt,
  parallel,
  perpendicular,
  reject,
  type Surface,
  signedDistance,
  subtract,
  type Vec3,
} from "@manyview/geometry";
import { type FacePoint, InputError, splitFaceReference } from "@manyview/part";
import type { View } from "@manyview/views";
import type { Probe, RayCaster } from "./ray-caster.ts";
import { gridFor, type Space } from "./sizes.ts";

export interface Location {
  readonly frame: Frame;
  /** The face to stand on. Of the curved ones, only a cylinder can be attached to. */
  readonly baseFace: string | undefined;
  /** On a bar: where a cut that goes right across it comes out. */
  readonly across: { readonly face: string; readonly depth: number } | undefined;
  /** The round face on whose axis it lies. */
  readonly coaxial: string | undefined;
  readonly space: Space;
  probe(direction: Vec3): Probe;
}

/** A click within this angle of a main direction of a bar is taken to mean that direction. */
const SNAP_ANGLE = 20 * DEGREE;

/** A click within this share of a round face's radius from its axis is taken to mean the axis. */
const SNAP_SHARE = 0.25;

const bothWays = (axes: readonly Vec3[]): Vec3[] => axes.flatMap((axis) => [axis, negate(axis)]);

const offAxis = ({ point, axis }: Cylinder, at: Vec3): Vec3 => reject(subtract(at, point), axis);

function frameOn(surface: Surface, point: Vec3, host: Frame): Frame {
  if (surface.kind === "free") throw new InputError("This face is a freeform surface. Choose a flat or a round one.");
  let z = normalAt(surface, point);
  let origin = along(point, z, -signedDistance(surface, point));
  if (surface.kind === "cylinder") {
    z =
      bothWays(host.axes).find((axis) => perpendicular(axis, surface.axis) && dot(axis, z) > Math.cos(SNAP_ANGLE)) ?? z;
    origin = along(subtract(origin, offAxis(surface, origin)), z, surface.convex ? surface.radius : -surface.radius);
  }
  const [usual] = frameOf(origin, z).axes;
  const lines = surface.kind === "cylinder" ? [surface.axis, cross(z, surface.axis)] : host.axes;
  const across = bothWays(lines).filter((axis) => perpendicular(axis, z));
  return frameOf(
    origin,
    z,
    maxBy(across, (axis) => dot(axis, usual)),
  );
}

/** A `turned` feature goes on the axis of any round face nearby. A feature that has a `frame` already keeps it. */
export function locationAt(
  view: View,
  caster: RayCaster,
  { face, point }: FacePoint,
  { turned = false, frame }: { turned?: boolean; frame?: Frame | undefined } = {},
): Location {
  const around = view.model.surroundings();
  const surface = around.face(face);
  const { origin: clicked, axes } =
    frame ?? frameOn(surface, point, around.placement(splitFaceReference(face).feature).frame);
  const [x, y, z] = axes;
  const runsAround = (direction: Vec3): boolean => surface.kind === "cylinder" && !parallel(direction, surface.axis);
  const probeFrom = (from: Vec3, direction: Vec3): Probe => {
    if (surface.kind !== "cylinder" || !runsAround(direction)) return caster.probe(from, z, direction);
    return {
      clearance: surface.radius,
      end: surface.radius,
      exit: undefined,
      wall: undefined,
      datum: undefined,
      hits: [],
    };
  };
  const first = [x, y].map((axis) => ({
    axis,
    ahead: probeFrom(clicked, axis),
    back: probeFrom(clicked, negate(axis)),
  }));
  const breadth = Math.min(...first.map(({ ahead, back }) => ahead.end + back.end));
  const grid = gridFor(breadth, around.units);
  const toGrid = (length: number): number => Math.round(length / grid) * grid - length;

  const hits = first.flatMap(({ ahead, back }) => [...ahead.hits, ...back.hits]);
  const [centre] = hits.flatMap((hit) => {
    const round = hit.surface;
    if (round.kind !== "cylinder" || !parallel(round.axis, z)) return [];
    const offset = offAxis(round, clicked);
    return norm(offset) < (turned ? 1 : SNAP_SHARE) * round.radius
      ? [{ face: hit.face, point: subtract(clicked, offset) }]
      : [];
  });
  const origin =
    frame?.origin ??
    centre?.point ??
    first.reduce((at, { axis, ahead, back }) => {
      if (surface.kind !== "plane" && (surface.kind !== "cylinder" || runsAround(axis))) return at;
      const [behind = Infinity, before = Infinity] = [back.datum?.distance, ahead.datum?.distance];
      if (before < behind) return along(at, axis, -toGrid(before));
      return along(at, axis, toGrid(behind < Infinity ? behind : dot(at, axis)));
    }, clicked);

  const probe = (direction: Vec3): Probe => probeFrom(origin, direction);
  const clearance = Math.min(...bothWays([x, y]).map((direction) => probe(direction).clearance));
  const exit = caster.cast(origin, negate(z)).findLast(({ leaving }) => leaving);
  const isBar = surface.kind === "cylinder" && surface.convex && !turned && exit?.face === face;
  return {
    frame: { origin, axes },
    baseFace: surface.kind === "plane" || (surface.kind === "cylinder" && !turned) ? face : undefined,
    across: isBar ? { face, depth: 2 * surface.radius } : undefined,
    coaxial: frame ? undefined : centre?.face,
    space: { breadth, clearance, thickness: caster.depth(origin, z).thickness },
    probe,
  };
}
