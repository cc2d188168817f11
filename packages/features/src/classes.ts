// The standard feature classes. A view's library is a choice from these and from a team's own.

import { type ClassDeclaration, declareClass } from "./class-declaration.ts";
import type { FeatureClass } from "./feature-class.ts";
import type { Solids } from "./shapes/imported.ts";

type Shape = ClassDeclaration["shape"];

const additive = (shape: Shape, more: Partial<ClassDeclaration> = {}): ClassDeclaration => ({
  nature: "additive",
  shape,
  ...more,
});
const cut = (shape: Shape, ...open: string[]): ClassDeclaration => ({ nature: "subtractive", shape, open });

const DECLARATIONS: Record<string, ClassDeclaration> = {
  block: additive("box", { body: true }),
  cylinder: additive("cylinder", { body: true }),
  stock: additive("box", { body: true, raw: true }),
  round_stock: additive("cylinder", { body: true, raw: true }),
  protrusion: additive("box"),
  rib: additive("box"),
  boss: additive("cylinder"),
  profile_protrusion: additive("profile"),
  turned_profile: additive("turned", { body: true }),
  imported_solid: additive("imported", { body: true }),

  through_hole: cut("cylinder", "top", "bottom"),
  blind_hole: cut("drilling", "top"),
  counterbore_hole: cut("counterbore", "top"),
  countersink_hole: cut("countersink", "top"),
  pocket: cut("rounded_box", "top"),
  passage: cut("rounded_box", "top", "bottom"),
  blind_slot: cut("box", "top", "front"),
  through_slot: cut("box", "top", "front", "back"),
  gap: cut("box", "top", "bottom", "front", "back"),
  notch: cut("box", "top", "front", "left"),
  step: cut("box", "top", "front", "back", "left"),
  facing: cut("box", "top", "front", "back", "left", "right"),
  v_slot: cut("vee", "top", "front", "back"),
  round_slot: cut("trough", "top", "front", "back"),
  chamfer: cut("chamfer", "first", "second"),
  fillet: cut("fillet", "first", "second"),
  profile_pocket: cut("profile", "top"),
  profile_passage: { ...cut("profile", "top", "bottom"), openWalls: "any" },
  profile_slot: { ...cut("profile", "top"), openWalls: "some" },
  profile_step: { ...cut("profile", "top"), openWalls: "some" },
  profile_notch: { ...cut("profile", "top"), openWalls: "some" },
  profile_facing: { ...cut("profile", "top"), openWalls: "all" },
  turned_cut: { ...cut("turned"), openWalls: "some" },
  freeform: cut("freeform"),
};

export const STANDARD_CLASSES: ReadonlyMap<string, FeatureClass> = new Map(
  Object.entries(DECLARATIONS).map(([name, declaration]) => [name, declareClass(name, declaration)]),
);

/** The standard classes, with those that refer to imported solids bound to one part's. */
export function standardClassesWith(solids: Solids): Map<string, FeatureClass> {
  const bound = (cls: FeatureClass): FeatureClass =>
    cls.shape.source === "shape" ? declareClass(cls.name, DECLARATIONS[cls.name], solids) : cls;
  return new Map([...STANDARD_CLASSES].map(([name, cls]) => [name, bound(cls)]));
}
