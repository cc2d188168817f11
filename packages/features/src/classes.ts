// The standard feature classes. A view's library is a choice from these.
import type { FeatureClass, ShapeType } from "./feature-class.ts";
import { BAR, BLOCK, BORE, CUT, DRILLING, ROUNDED_CUT } from "./shapes/basic.ts";
import { FREEFORM } from "./shapes/freeform.ts";

/** An additive feature need show no face. */
const additive = (name: string, shape: ShapeType): FeatureClass => ({
  name,
  nature: "additive",
  shape,
  open: [],
  closed: [],
});

function subtractive(name: string, shape: ShapeType, ...open: string[]): FeatureClass {
  return { name, nature: "subtractive", shape, open, closed: shape.faces.filter((face) => !open.includes(face)) };
}

const CLASSES: readonly FeatureClass[] = [
  { ...additive("block", BLOCK), body: true, cornerAtOrigin: true },
  { ...additive("stock", BLOCK), body: true, cornerAtOrigin: true, raw: true },
  additive("protrusion", BLOCK),
  additive("rib", BLOCK),
  { ...additive("cylinder", BAR), body: true },
  additive("boss", BAR),
  { ...additive("round_stock", BAR), body: true, raw: true },
  subtractive("through_hole", BORE, "top", "bottom"),
  subtractive("blind_hole", DRILLING, "top"),
  subtractive("pocket", ROUNDED_CUT, "top"),
  subtractive("passage", ROUNDED_CUT, "top", "bottom"),
  subtractive("blind_slot", CUT, "top", "front"),
  subtractive("through_slot", CUT, "top", "front", "back"),
  subtractive("gap", CUT, "top", "bottom", "front", "back"),
  subtractive("notch", CUT, "top", "front", "left"),
  subtractive("step", CUT, "top", "front", "back", "left"),
  subtractive("facing", CUT, "top", "front", "back", "left", "right"),
  subtractive("freeform", FREEFORM),
];

export const STANDARD_CLASSES: ReadonlyMap<string, FeatureClass> = new Map(CLASSES.map((cls) => [cls.name, cls]));
