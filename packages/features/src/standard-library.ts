// The standard library: every shape, and the classes that are made from them.
import type { ClassDeclaration } from "./class-schema.ts";
import type { ShapeType } from "./feature-class.ts";
import type { ShapeName } from "./shape-names.ts";
import { boxShape, roundedBoxShape } from "./shapes/box.ts";
import { chamferShape } from "./shapes/chamfer.ts";
import { counterboreShape } from "./shapes/counterbore.ts";
import { countersinkShape } from "./shapes/countersink.ts";
import { cylinderShape, drillingShape } from "./shapes/cylinder.ts";
import { filletShape } from "./shapes/fillet.ts";
import { freeformShape } from "./shapes/freeform.ts";
import { importedShape } from "./shapes/imported.ts";
import { profileShape } from "./shapes/profile.ts";
import { troughShape } from "./shapes/trough.ts";
import { turnedShape } from "./shapes/turned.ts";
import { veeShape } from "./shapes/vee.ts";
import type { Solids } from "./solids.ts";

/** `zSize` is the name of the size along z: `height` for an addition, `depth` for a cut. */
export const SHAPES: Record<ShapeName, (zSize: "height" | "depth", solids: Solids) => ShapeType> = {
  box: boxShape,
  rounded_box: roundedBoxShape,
  cylinder: cylinderShape,
  drilling: drillingShape,
  counterbore: counterboreShape,
  countersink: countersinkShape,
  vee: veeShape,
  trough: troughShape,
  chamfer: chamferShape,
  fillet: filletShape,
  profile: profileShape,
  turned: turnedShape,
  freeform: freeformShape,
  imported: importedShape,
};

const additive = (shape: ShapeName, more: Partial<ClassDeclaration> = {}): ClassDeclaration => ({
  nature: "additive",
  shape,
  ...more,
});
const cut = (shape: ShapeName, ...open: string[]): ClassDeclaration => ({ nature: "subtractive", shape, open });

/** In the order of the palette. Where two classes fit one cut, identification takes the earlier. */
export const STANDARD_DECLARATIONS: Record<string, ClassDeclaration> = {
  block: additive("box", { body: true }),
  cylinder: additive("cylinder", { body: true }),
  stock: additive("box", { body: true, raw: true }),
  round_stock: additive("cylinder", { body: true, raw: true }),
  protrusion: additive("box"),
  rib: additive("box", { runsOut: ["front", "back"] }),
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
  profile_slot: { ...cut("profile", "top"), openWalls: "some", runsOut: ["front"] },
  profile_step: { ...cut("profile", "top"), openWalls: "some", runsOut: ["front", "back", "left"] },
  profile_notch: { ...cut("profile", "top"), openWalls: "some", runsOut: ["front", "left"] },
  profile_facing: { ...cut("profile", "top"), openWalls: "all" },
  turned_cut: { ...cut("turned"), openWalls: "some" },
  freeform: cut("freeform"),
};
