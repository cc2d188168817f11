// The geometry of the shapes that parameters alone cannot describe. It is plain data, saved in part files as it is.
import type { Frame, Profile, SweptPrimitive, Term } from "@manyview/geometry";

/** A profile with its values worked out: in mm, with every loop anticlockwise. `open` names the open walls. */
export type Sketch = {
  readonly outline: Profile;
  readonly islands: readonly Profile[];
  readonly open: readonly string[];
  /** The closed walls that need not show. */
  readonly optional?: readonly string[];
};

/** The id of one of the part's imported solids. */
export type SolidReference = { readonly solid: string };

/** An extent in which each mesh is given by its id. */
export type StoredExtent = {
  readonly primitives: readonly (
    | SweptPrimitive
    | ({ readonly kind: "mesh"; readonly frame: Frame } & SolidReference)
  )[];
  readonly terms: readonly Term[];
};

/** A chamfer or a fillet has a swept primitive. */
export type ShapeGeometry = Sketch | SweptPrimitive | SolidReference | StoredExtent;

type Holder = { readonly geometry?: ShapeGeometry };

function absent(what: string): never {
  throw new Error(`The feature's geometry is not ${what}`);
}

export const sketchOf = ({ geometry }: Holder): Sketch =>
  geometry && "outline" in geometry ? geometry : absent("a profile");

export const sweptPrimitiveOf = ({ geometry }: Holder): SweptPrimitive =>
  geometry && "kind" in geometry ? geometry : absent("a swept primitive");

export const solidIdOf = ({ geometry }: Holder): string =>
  geometry && "solid" in geometry ? geometry.solid : absent("an imported solid");

export const storedExtentOf = ({ geometry }: Holder): StoredExtent =>
  geometry && "terms" in geometry ? geometry : absent("an extent");
