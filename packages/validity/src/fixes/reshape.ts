// Fixes that give a feature the nearest size or place that might be valid, or attach it to another face.

import type { Patch } from "@manyview/cellular";
import {
  baseFaceOf,
  ChangeRefused,
  cornersAt,
  type Entry,
  type FeatureModel,
  faceAt,
  facesAt,
  inverseSolve,
  keepingDependents,
  localBoundsOf,
  materialDatumOf,
  openFaces,
  type Placement,
  paramOf,
  planeAt,
  sideOf,
  tipLength,
  withSideOn,
} from "@manyview/features";
import {
  along,
  boundsOf,
  dot,
  heightAbove,
  levelOf,
  opposite,
  type Plane,
  parallel,
  plane,
  RESOLUTION,
  reject,
  roundTo,
  SIDES,
  type Side,
  sameDirection,
  sizeOf,
  toLocal,
  type Vec3,
} from "@manyview/geometry";
import { changedValues, featureOf, isObject, type JsonObject, mergePatch } from "@manyview/part";
import type { FixCandidate } from "../detection.ts";
import { listOf } from "../wording.ts";

/** One instance of a feature, with its model. */
export interface InstanceRef {
  readonly model: FeatureModel;
  readonly entry: Entry;
  readonly placement: Placement;
}

export function instanceRef(model: FeatureModel, instance: string): InstanceRef[] {
  const entry = model.get(featureOf(instance));
  const placement = entry?.instances.find(({ id }) => id === instance)?.placement;
  return entry && placement ? [{ model, entry, placement }] : [];
}

/** With how far it moves a face. */
type Reshaping = FixCandidate & { readonly size: number };

interface Move {
  readonly size: number;
  /** Does to the feature's own placement what the move does to any instance. */
  apply(placement: Placement): Placement;
  readonly patch?: JsonObject;
}

function describe({ id, stored }: Entry, after: Entry["stored"]): string {
  const changes = changedValues(stored, after).map(({ key, after: value }) => {
    const name = key.replace(/^(params|attach)\./, "");
    if (key.startsWith("attach.")) return value === null ? `detach its ${name}` : `attach its ${name} to ${value}`;
    if (key === "at.z" || key === "at.x") return "";
    if (key.startsWith("at.")) return `move it to ${[value].flat().join(", ")}`;
    return value === null ? "" : `set its ${name} to ${isObject(value) ? (value.distance ?? value.value) : value}`;
  });
  return `Change "${id}": ${listOf(changes.filter(Boolean))}`;
}

/** The smallest move first. */
function candidatesFor({ model, entry }: InstanceRef, moves: readonly Move[], keepsShape = false): Reshaping[] {
  const own = entry.placement;
  const solvedBack = ({ apply, patch = {} }: Move): Entry["stored"] | null => {
    try {
      const start = { ...mergePatch(entry.stored, patch), id: entry.id };
      return own
        ? inverseSolve(
            start,
            { placement: apply(own), fixedFaces: "all", overrule: keepsShape },
            model,
            model.surroundings(),
          )
        : null;
    } catch (error) {
      if (error instanceof ChangeRefused) return null;
      throw error;
    }
  };
  return moves
    .filter(({ size }) => size > RESOLUTION)
    .sort((a, b) => a.size - b.size)
    .flatMap((move) => {
      const stored = solvedBack(move);
      if (!stored) return [];
      const edits = new Map([[entry.id, stored]]);
      return [
        {
          label: describe(entry, stored),
          edits: keepsShape ? keepingDependents(model, edits) : edits,
          keepsShape,
          size: move.size,
        },
      ];
    });
}

/** Moves one side outward by `growth`. */
function growing(side: Side, growth: number, patch?: JsonObject): Move {
  const apply = (placement: Placement): Placement => {
    const { point, normal } = planeAt(placement, side);
    return withSideOn(placement, side, plane(along(point, normal, growth), normal));
  };
  return { size: Math.abs(growth), apply, patch };
}

/** The wall that a fix leaves standing is this thick in mm, or this share of a small feature's least size. */
const WALL = { thickness: 1, share: 1 / 4 };

/** A feature is moved away from a wall only if the wall is within 45° of upright. This is the square of that cosine. */
const MIN_SIDEWAYS = 0.5;

const wallFor = (placement: Placement): number =>
  Math.min(
    WALL.thickness,
    roundTo(WALL.share * Math.min(...sizeOf(localBoundsOf(placement)).filter((size) => size > 0)), 3),
  );

/**
 * Pulls some faces back until they lie in material again. `walls` are the parts of the feature that are still visible.
 */
export function pullingBack(target: InstanceRef, faces: readonly string[], walls: readonly Patch[]): FixCandidate[] {
  const { placement } = target;
  const { class: cls, frame, params } = placement;
  const reached = boundsOf(walls.flatMap(({ outlines }) => outlines.flat().map((corner) => toLocal(frame, corner))));
  const sides = walls.length > 0 ? faces.flatMap((face) => sideOf(cls, face) ?? []) : [];
  const moves = sides.map((side) => {
    const point =
      side.axis === 2 && params.tipAngle !== undefined ? tipLength(paramOf(placement, "diameter"), params.tipAngle) : 0;
    const excess = side.sense * (levelOf(localBoundsOf(placement), side) - levelOf(reached, side));
    return growing(side, -roundTo(excess + point + wallFor(placement), 3));
  });
  const together: Move = {
    size: moves.reduce((total, { size }) => total + size, 0),
    apply: (start) => moves.reduce((each, move) => move.apply(each), start),
  };
  return candidatesFor(target, moves.length > 1 ? [...moves, together] : moves);
}

/** Shrinks or shifts a feature until it is clear of another. With `byWall`, a wall is left between them. */
export function movingClear(target: InstanceRef, obstacle: Placement, byWall: boolean): Reshaping[] {
  const { placement, entry } = target;
  if (placement.class.body) return [];
  const margin = byWall ? wallFor(obstacle) : 0;
  const [own, other] = [
    localBoundsOf(placement),
    boundsOf(cornersAt(obstacle).map((corner) => toLocal(placement.frame, corner))),
  ];
  const moves = SIDES.flatMap((side): Move[] => {
    const overlap = side.sense * (levelOf(own, side) - levelOf(other, opposite(side))) + margin;
    const face = faceAt(side);
    const attached = (axis: number): boolean =>
      SIDES.some((each) => each.axis === axis && entry.declaration?.feature.attach?.[faceAt(each)]);
    const fixed =
      face === baseFaceOf(placement.class) || openFaces(placement).includes(face) || !sideOf(placement.class, face);
    const shift = ({ frame, ...rest }: Placement): Placement => ({
      ...rest,
      frame: { ...frame, origin: along(frame.origin, frame.axes[side.axis], -side.sense * overlap) },
    });
    // Of two equal moves, the one that changes a size is simpler, so it comes first.
    return overlap > 0
      ? [
          ...(fixed ? [] : [growing(side, -overlap)]),
          ...(side.axis === 2 || attached(side.axis) ? [] : [{ size: overlap + RESOLUTION, apply: shift }]),
        ]
      : [];
  });
  return candidatesFor(target, moves);
}

/** Stretches or trims one of a feature's sides to a face of one of the hosts, and attaches it there. */
export function reattachments(
  target: InstanceRef,
  face: string,
  hosts: readonly string[],
  keepsShape = false,
): Reshaping[] {
  const { model, entry, placement } = target;
  const side = sideOf(placement.class, face);
  if (!side) return [];
  const own = planeAt(placement, side);
  const faces = (datum: Plane): boolean =>
    face === baseFaceOf(placement.class)
      ? sameDirection(datum.normal, placement.frame.axes[2])
      : parallel(datum.normal, own.normal) && dot(datum.normal, own.normal) > 0;
  const moves = hosts
    .filter((host) => featureOf(host) !== entry.id && !model.dependsOn(featureOf(host), entry.id))
    .flatMap((host) =>
      instanceRef(model, host).flatMap((each) =>
        facesAt(each.placement).flatMap((name) => {
          const datum = openFaces(each.placement).includes(name) ? undefined : materialDatumOf(each.placement, name);
          return datum?.kind === "plane" && faces(datum)
            ? [growing(side, heightAbove(own, datum.point), { attach: { [face]: `${host}.${name}` } })]
            : [];
        }),
      ),
    );
  return candidatesFor(target, moves, keepsShape);
}

/** Trims open sides by so much each, which takes nothing from the part's shape. */
export function trimming(
  target: InstanceRef,
  slices: readonly { side: Side; thickness: number; hosts: readonly string[] }[],
): FixCandidate[] {
  const [only, ...more] = slices;
  const attached = only && more.length === 0 ? reattachments(target, faceAt(only.side), only.hosts, true) : [];
  const exact = attached.filter(({ size }) => only && Math.abs(size - only.thickness) < 2 * RESOLUTION);
  const apply = (start: Placement): Placement =>
    slices.reduce((each, { side, thickness }) => growing(side, -thickness).apply(each), start);
  return [...exact, ...candidatesFor(target, [{ size: 1, apply }], true)];
}

/** The changes that move one face back into its cut: by the size that ends there, or by moving the whole feature. */
export function thickeningWall(target: InstanceRef, face: string, away: Vec3, by: number): Reshaping[] {
  const { class: cls, frame } = target.placement;
  const side = sideOf(cls, face);
  const across = reject(away, frame.axes[2]);
  const shift = (each: Placement): Placement => ({
    ...each,
    frame: { ...each.frame, origin: along(each.frame.origin, across, by / dot(across, across)) },
  });
  const movable = dot(across, across) > MIN_SIDEWAYS && cls.shape.source !== "edge";
  return candidatesFor(target, [
    ...(side ? [growing(side, -by)] : []),
    ...(movable ? [{ size: by + RESOLUTION, apply: shift }] : []),
  ]);
}
