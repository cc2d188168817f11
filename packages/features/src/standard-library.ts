// The standard library: every shape, and the classes that are made from them.
import type { ClassDeclaration } from "./class-schema.ts";
import type { ShapeType } from "./feature-class.ts";
import type { ShapeName } from "./shape-names.ts";
import { boxShape, roundedBoxShape } from "./shapes/box.ts";
import { chamferShape } from "./shapes/chamfer.ts";
import { contourShape, profileContourShape } from "./shapes/contour.ts";
import { counterboreShape } from "./shapes/counterbore.ts";
import { countersinkShape } from "./shapes/countersink.ts";
import { cylinderShape, drillingShape } from "./shapes/cylinder.ts";
import { dovetailShape } from "./shapes/dovetail.ts";
import { faceGrooveShape } from "./shapes/face-groove.ts";
import { filletShape } from "./shapes/fillet.ts";
import { freeformShape } from "./shapes/freeform.ts";
import { grooveShape } from "./shapes/groove.ts";
import { hexagonShape } from "./shapes/hexagon.ts";
import { importedShape } from "./shapes/imported.ts";
import { keywayShape } from "./shapes/keyway.ts";
import { profileShape } from "./shapes/profile.ts";
import { rectangularTubeShape } from "./shapes/rectangular-tube.ts";
import { steppedHoleShape } from "./shapes/stepped-hole.ts";
import { teeShape } from "./shapes/tee.ts";
import { threadFormShape } from "./shapes/thread-form.ts";
import { troughShape } from "./shapes/trough.ts";
import { tubeShape } from "./shapes/tube.ts";
import { turnedShape } from "./shapes/turned.ts";
import { turnedStepShape } from "./shapes/turned-step.ts";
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
  stepped_hole: steppedHoleShape,
  vee: veeShape,
  trough: troughShape,
  tee: teeShape,
  dovetail: dovetailShape,
  keyway: keywayShape,
  chamfer: chamferShape,
  fillet: filletShape,
  profile: profileShape,
  contour: contourShape,
  profile_contour: profileContourShape,
  turned: turnedShape,
  turned_step: turnedStepShape,
  groove: grooveShape,
  face_groove: faceGrooveShape,
  hexagon: hexagonShape,
  tube: tubeShape,
  rectangular_tube: rectangularTubeShape,
  freeform: freeformShape,
  inside_thread_form: threadFormShape("inside"),
  outside_thread_form: threadFormShape("outside"),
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
  hex_bar: additive("hexagon", { body: true }),
  tube: additive("tube", { body: true }),
  rectangular_tube: additive("rectangular_tube", { body: true }),
  stock: additive("box", { body: true, raw: true }),
  round_stock: additive("cylinder", { body: true, raw: true }),
  hex_stock: additive("hexagon", { body: true, raw: true }),
  tube_stock: additive("tube", { body: true, raw: true }),
  rectangular_tube_stock: additive("rectangular_tube", { body: true, raw: true }),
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
  stepped_hole: cut("stepped_hole", "top"),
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
  t_slot: cut("tee", "top", "front", "back"),
  dovetail_slot: cut("dovetail", "top", "front", "back"),
  keyway: cut("keyway", "top", "mouth"),
  contour: cut("contour", "top", "outside"),
  turned_step: cut("turned_step", "top", "outside"),
  groove: cut("groove", "mouth"),
  face_groove: cut("face_groove", "top"),
  chamfer: cut("chamfer", "first", "second"),
  fillet: cut("fillet", "first", "second"),
  profile_pocket: cut("profile", "top"),
  profile_passage: { ...cut("profile", "top", "bottom"), openWalls: "any" },
  profile_slot: { ...cut("profile", "top"), openWalls: "some", runsOut: ["front"] },
  profile_step: { ...cut("profile", "top"), openWalls: "some", runsOut: ["front", "back", "left"] },
  profile_notch: { ...cut("profile", "top"), openWalls: "some", runsOut: ["front", "left"] },
  profile_facing: { ...cut("profile", "top"), openWalls: "all" },
  profile_contour: cut("profile_contour", "top", "outside"),
  turned_cut: { ...cut("turned"), openWalls: "some" },
  inside_thread_form: cut("inside_thread_form"),
  outside_thread_form: cut("outside_thread_form"),
  freeform: cut("freeform"),
};
