// Makes solids of loose faces.
import { RESOLUTION } from "@manyview/geometry";
import type { Shape, Workshop } from "./open-cascade.ts";

/** A solid for each closed shell that the faces make. */
export function sewn(shop: Workshop, faces: readonly Shape[], tolerance = RESOLUTION): Shape[] {
  const { oc } = shop;
  const sewing = shop.own(new oc.BRepBuilderAPI_Sewing(tolerance, true, true, true, false));
  for (const face of faces) sewing.Add(face);
  sewing.Perform();
  return shop
    .within(shop.own(sewing.SewedShape()), "SHELL")
    .filter((shell) => oc.BRep_Tool.IsClosed(shell))
    .map((shell) => shop.own(shop.own(new oc.ShapeFix_Solid()).SolidFromShell(shop.own(oc.TopoDS.Shell(shell)))));
}
