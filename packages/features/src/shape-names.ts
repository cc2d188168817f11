/** The shapes that a class can have. Each has a module in `shapes/`, and a row in the table of `standard-library.ts`. */
export const SHAPE_NAMES = [
  "box",
  "rounded_box",
  "cylinder",
  "drilling",
  "counterbore",
  "countersink",
  "vee",
  "trough",
  "chamfer",
  "fillet",
  "profile",
  "turned",
  "freeform",
  "imported",
] as const;

export type ShapeName = (typeof SHAPE_NAMES)[number];
