// Puts the blends back on an interpretation of the sharp boundary, and its features in order.
import { localBoundsOf, type Placement } from "@manyview/features";
import { volumeOf } from "@manyview/geometry";
import { cornerSection } from "../corner-cut.ts";
import type { Strategy } from "../definitions.ts";
import { alike, type BlendFace, type Blends } from "./blend-faces.ts";
import { blendFeatures } from "./blend-features.ts";
import type { Boundary } from "./boundary.ts";
import type { Candidate } from "./candidate.ts";
import { withFloorRadius } from "./floor-radii.ts";
import type { Identified } from "./named-blend.ts";
import { gouges, PROBE, solidOf } from "./probing.ts";
import type { Setups } from "./setups.ts";
import { above, type Wall } from "./walls.ts";

/** A feature, with the candidate that it came from if it can still be widened. */
export interface Proposal {
  readonly placement: Identified;
  readonly candidate?: Candidate;
}

/** The body, the additions and the cuts of the sharp boundary. */
export interface Interpretation {
  readonly additions: readonly Placement[];
  readonly drawn: readonly Identified[];
  readonly cuts: readonly Candidate[];
  readonly cost: number;
}

/** What is known of a part's faces before any feature is sought. */
export interface ExactFaces {
  readonly product: Boundary;
  readonly setups: Setups;
  /** The walls that have the form of a blend, and those of them that are taken off. */
  readonly possible: ReadonlyMap<Wall, BlendFace>;
  readonly blends: Blends;
  readonly sharp: Boundary;
}

/** The cuts that only take the corner off an edge, where several are equal. Together they are one blend. */
function equalCorners({ blends, possible }: ExactFaces, cuts: readonly Candidate[]): Map<Candidate, BlendFace> {
  const supports = new Set(blends.faces.flatMap((face) => face.supports.flat()));
  const free = [...possible.values()].filter(({ wall, convex }) => convex && !supports.has(wall));
  const corners = cuts.flatMap((cut) => {
    const face =
      cornerSection(cut.placement) && free.find(({ wall }) => wall.samples.every((each) => cut.samples.includes(each)));
    return face ? [[cut, face] as const] : [];
  });
  return new Map(corners.filter(([, a]) => corners.some(([, b]) => a !== b && alike(a, b))));
}

/** In order of precedence. */
export function withBlends(
  exact: ExactFaces,
  { additions, drawn, cuts: all }: Interpretation,
  strategy: Strategy,
): Proposal[] {
  const corners = equalCorners(exact, all);
  const cuts = all.filter((cut) => !corners.has(cut));
  const { product } = exact;
  const bulk = ({ placement }: Candidate): number => volumeOf(localBoundsOf(placement));
  const made = solidOf([...additions, ...drawn]);
  const faces = [...exact.blends.faces, ...corners.values()].filter(
    ({ wall }) =>
      !wall.samples.every(
        (each) => made.isMaterial(above(wall, each, -PROBE)) && !made.isMaterial(above(wall, each, PROBE)),
      ),
  );
  const rounded = cuts
    .toSorted((a, b) => bulk(b) - bulk(a))
    .map((candidate) => ({ candidate, ...withFloorRadius(product, candidate.placement, faces) }));
  const placements = rounded.map(({ placement }) => placement);
  // A fillet is still to be made if a cut without the radius takes it away again.
  const left = solidOf([...additions, ...drawn, ...placements]);
  const asRadii = rounded
    .flatMap(({ fillets }) => fillets)
    .filter(({ wall }) => wall.samples.every((each) => left.isMaterial(above(wall, each, -PROBE))));
  const blends = blendFeatures(
    product,
    { ...exact.blends, faces: faces.filter((face) => !asRadii.includes(face)) },
    [...additions, ...drawn, ...placements],
    strategy,
    exact.setups.directions,
  );
  const own = rounded.map(({ candidate, placement, fillets }) =>
    fillets.length > 0 ? { placement } : { placement, candidate },
  );
  const alone = (placement: Identified): Proposal => ({ placement });
  const concave = blends.filter(({ class: cls }) => cls.nature === "additive");
  // A concave blend is added to the cuts that would remove it, and the other cuts then go through it.
  const under = own.filter(({ placement }) => concave.length > 0 && gouges(product, placement));
  return [
    ...[...additions, ...drawn.filter(({ blend }) => !blend)].map(alone),
    ...under,
    ...concave.map(alone),
    ...own.filter((each) => !under.includes(each)),
    ...[...drawn.filter(({ blend }) => blend), ...blends.filter((each) => !concave.includes(each))].map(alone),
  ];
}
