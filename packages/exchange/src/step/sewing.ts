// Makes solids of loose faces.
import { RESOLUTION } from "@manyview/geometry";
import type { OpenCascadeScope, Shape } from "./open-cascade.ts";

/** A solid for each closed shell that the faces make. */
export function sewn(scope: OpenCascadeScope, faces: readonly Shape[], tolerance = RESOLUTION): Shape[] {
  const { oc } = scope;
  const sewing = scope.own(new oc.BRepBuilderAPI_Sewing(tolerance, true, true, true, false));
  for (const face of faces) sewing.Add(face);
  sewing.Perform();
  return scope
    .subShapes(scope.own(sewing.SewedShape()), "SHELL")
    .filter((shell) => oc.BRep_Tool.IsClosed(shell))
    .map((shell) => scope.own(scope.own(new oc.ShapeFix_Solid()).SolidFromShell(scope.own(oc.TopoDS.Shell(shell)))));
}
