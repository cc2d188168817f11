// Finds features that are spread evenly round a shaft or a bore: teeth, flats, radial slots and radial holes. Where they
// run out into the air they may differ, even in class. So they are compared by the faces that they leave on the part.
import type { Patch } from "@manyview/cellular";
import { extentAt, MIN_INSTANCES, type Placement } from "@manyview/features";
import {
  along,
  areaOf,
  CHORD_TOLERANCE,
  type Cylinder,
  centreOf,
  coincide,
  facesOf,
  frameOf,
  item,
  kindsOf,
  mapped,
  rotated,
  type Surface,
  scale,
  sum,
  TURN,
  toLocal,
  type Vec3,
} from "@manyview/geometry";
import type { Repetition } from "./repetitions.ts";

/** What a feature leaves on the part. Its area and its centre are those of facets, and so are not exact. */
export interface Imprint {
  readonly placement: Placement;
  readonly surfaces: readonly Surface[];
  readonly area: number;
  readonly centre: Vec3;
}

/** Equal faces with other facets differ by less than this: in mm for their centres, and as a share of their areas. */
const FACETING = { centre: 10 * CHORD_TOLERANCE, area: 0.05 };

/** So many of a ring's features are tried as its first instance. */
const MAX_TEMPLATES = 2;

export function imprintOf(placement: Placement, patches: readonly Patch[]): Imprint {
  const polygons = patches.flatMap(({ outlines }) => outlines);
  const area = sum(polygons, areaOf);
  const moment = polygons.reduce<Vec3>((total, each) => along(total, centreOf(each), areaOf(each)), [0, 0, 0]);
  const surfaces = kindsOf(patches, (a, b) => coincide(a.surface, b.surface)).map((some) => item(some, 0).surface);
  return { placement, surfaces, area, centre: scale(moment, 1 / area) };
}

function makes(instance: Placement, { surfaces }: Imprint): boolean {
  const faces = extentAt(instance).primitives.flatMap(facesOf);
  return surfaces.every((surface) => faces.some((face) => coincide(face.surface, surface)));
}

/** The full circles about the axis of a round face. One ring may be given twice, with different first instances. */
export function ringsAbout({ point, axis }: Cylinder, imprints: readonly Imprint[]): Repetition[] {
  const frame = frameOf(point, axis);
  const located = imprints
    .map((imprint, order) => {
      const [x, y, level] = toLocal(frame, imprint.centre);
      return { ...imprint, order, radius: Math.hypot(x, y), angle: Math.atan2(y, x), level };
    })
    .filter(({ radius }) => radius > FACETING.centre)
    .sort((a, b) => a.angle - b.angle);
  const rings = kindsOf(
    located,
    (a, b) =>
      Math.hypot(a.radius - b.radius, a.level - b.level) < FACETING.centre &&
      Math.abs(a.area / b.area - 1) < FACETING.area,
  );
  const hasProfile = ({ placement }: Imprint): number => Number(placement.class.shape.source !== undefined);
  return rings.flatMap((ring) => {
    const count = ring.length;
    if (count < MIN_INSTANCES) return [];
    // A plain class is easier to edit than a profile.
    const templates = ring.toSorted((a, b) => hasProfile(a) - hasProfile(b) || a.order - b.order);
    return templates.slice(0, MAX_TEMPLATES).flatMap((template) => {
      const { placement } = template;
      const members = ring.map((_, index) => item(ring, (ring.indexOf(template) + index) % count));
      const instances = members.map((_, index) => ({
        ...placement,
        frame: mapped(placement.frame, point, (each) => rotated(each, axis, (index * TURN) / count)),
      }));
      return instances.every((instance, index) => makes(instance, item(members, index)))
        ? [{ members: members.map((each) => each.placement), instances, pattern: { count, centre: point }, axis }]
        : [];
    });
  });
}
