// Following where features do not correspond one to one: a face follows the face of the other view that lay on it.

import type { CellularModel, Patch, Shape } from "@manyview/cellular";
import {
  closedFaces,
  cornersAt,
  datumOf,
  extentAt,
  faceAt,
  facesAt,
  localBoundsOf,
  materialDatumOf,
  openFaces,
  type Placement,
  planeAt,
  sideOf,
  withSideOn,
} from "@manyview/features";
import {
  add,
  axisOrNormalOf,
  boundsOf,
  boundsOverlap,
  coincide,
  type Frame,
  faceSameWay,
  facesOf,
  flip,
  inflate,
  norm,
  opposite,
  parallel,
  RESOLUTION,
  reject,
  SIDES,
  type Surface,
  subtract,
  TOLERANCE,
  toLocal,
} from "@manyview/geometry";
import type { InstanceChange } from "./instance-change.ts";
import { duplicateProposal, type Follower, type Proposal } from "./links.ts";

/** The names of a placement's faces: those that can be referred to, and its rounded corners. */
const faceNames = (placement: Placement): string[] => [
  ...new Set([
    ...facesAt(placement),
    ...extentAt(placement)
      .primitives.flatMap(facesOf)
      .map(({ name }) => name),
  ]),
];

const isAbout = ({ origin, axes }: Frame, { point }: Surface): boolean =>
  norm(reject(subtract(point, origin), axes[2])) < TOLERANCE;

/** The placement with one face on another surface, if it has a parameter for that. */
function withFaceOn(placement: Placement, face: string, target: Surface): Placement | undefined {
  const { class: cls, frame, params } = placement;
  const side = sideOf(cls, face);
  const own = datumOf(placement, face);
  const [from, to] = [own && axisOrNormalOf(own), axisOrNormalOf(target)];
  if (own?.kind !== target.kind || !from || !to || !parallel(from, to)) return undefined;
  if (side && target.kind === "plane") return withSideOn(placement, side, target);
  const fitted = cls.shape.fit?.(placement, face, target);
  // A round shape goes with its axis. A rounded corner's place follows from the walls.
  const round =
    target.kind !== "plane" && (params.diameter !== undefined || (cls.shape.centred && isAbout(frame, own)));
  const origin = round ? add(frame.origin, reject(subtract(target.point, frame.origin), frame.axes[2])) : frame.origin;
  return fitted && { ...placement, frame: { ...frame, origin }, params: { ...params, ...fitted } };
}

/** The old and the new surface of a face that has moved. The old one faces out of the material. */
interface Shift {
  readonly from: Surface;
  readonly to: Surface;
  readonly open: boolean;
}

function shiftsBetween(was: Placement, now: Placement): Shift[] {
  if (was.class.shape.source === "shape" || was.class.nature !== now.class.nature) return [];
  return faceNames(was).flatMap((face) => {
    const [from, to] = [materialDatumOf(was, face), datumOf(now, face)];
    return from && to && !coincide(from, to) ? [{ from, to, open: openFaces(was).includes(face) }] : [];
  });
}

/**
 * Adding or removing a box moves a surface from one of its sides to the other, as a facing lowers the top of a block.
 */
function shiftsAcross(slab: Placement, gained: boolean): Shift[] {
  return SIDES.filter((side) => sideOf(slab.class, faceAt(side)) && facesAt(slab).includes(faceAt(side))).map(
    (side) => {
      const own = planeAt(slab, side);
      return {
        from: gained ? flip(own) : own,
        to: planeAt(slab, opposite(side)),
        open: false,
      };
    },
  );
}

/**
 * A face is `hidden` in its own view, or visible there. If visible, the other view has `lost` all of it or has `held`
 * some.
 */
function visibilityOf(shape: Shape, face: string, holds: (patch: Patch) => boolean): "hidden" | "lost" | "held" {
  let standing: "hidden" | "lost" = "hidden";
  for (const patch of shape.patches()) {
    if (patch.elementOf(shape)?.name !== face || !patch.onBoundary(shape.view)) continue;
    if (holds(patch)) return "held";
    standing = "lost";
  }
  return standing;
}

/**
 * For a changed instance that has no duplicate. A visible face follows a face that has moved away from it, if the
 * changed view has no other face there. A hidden face moves too, so that what stood on a surface still does.
 */
export function faceProposals(
  change: InstanceChange,
  follower: Follower,
  sameHoles: readonly string[],
  cellular: CellularModel,
): Proposal[] {
  const { was, now } = change;
  const solid = was ?? now;
  if (!solid || (!now && sameHoles.length > 0))
    return sameHoles.flatMap((id) => duplicateProposal(change, id, follower) ?? []);
  const shifts =
    was && now ? shiftsBetween(was, now) : shiftsAcross(solid, (solid.class.nature === "additive") === (solid === now));
  if (shifts.length === 0) return [];
  const { view } = follower;
  const corners = cornersAt(solid);
  const near = cellular
    .shapesNear(corners)
    .filter((shape) => shape.view === view.name)
    .map(({ id }) => id);
  // An added or removed feature moves only the faces of additions. Among cuts it becomes a feature of its own.
  const concerned = (placement: Placement): boolean =>
    placement.class.shape.source !== "shape" &&
    ((!!was && !!now) || placement.class.nature === "additive") &&
    boundsOverlap(
      localBoundsOf(placement),
      boundsOf(corners.map((corner) => toLocal(placement.frame, corner))),
      RESOLUTION,
    );

  // An added or removed box moves only the faces that it covers wholly.
  const bounds = inflate(localBoundsOf(solid), RESOLUTION);
  const beside = ({ outlines }: Patch): boolean =>
    outlines.flat().some((corner) => !boundsOverlap(bounds, boundsOf([toLocal(solid.frame, corner)])));
  const holds = (patch: Patch): boolean => patch.onBoundary(change.view.name) || (!(was && now) && beside(patch));

  return [
    ...new Set(sameHoles.length > 0 ? sameHoles : [...near, ...view.removed, ...follower.changes.keys()]),
  ].flatMap((id) => {
    const agreed = follower.agreed(id);
    if (!agreed || !concerned(agreed)) return [];
    const shape = view.shapeOf(id);
    const fixedFaces = new Set<string>();
    let wanted = agreed;
    for (const face of faceNames(agreed)) {
      const datum = materialDatumOf(agreed, face);
      const linked = shifts.filter(({ from }) => datum && coincide(from, datum));
      if (!datum || linked.length === 0) continue;
      const open = openFaces(agreed).includes(face);
      const standing = open ? "hidden" : shape ? visibilityOf(shape, face, holds) : was && now ? "lost" : "held";
      const shows = standing !== "hidden" || closedFaces(agreed).includes(face);
      const shift = linked.find((each) =>
        shows ? !each.open && faceSameWay(each.from, datum) : was && now && (open || !each.open),
      );
      if (!shift || standing === "held") continue;
      wanted = withFaceOn(wanted, face, shift.to) ?? wanted;
      if (shows) fixedFaces.add(face);
    }
    return wanted === agreed ? [] : [{ change, id, agreed, wanted, fixedFaces }];
  });
}
