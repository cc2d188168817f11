// The names of the solids in a STEP file. They only help the user to choose one.
import type { STEPControl_Reader } from "replicad-opencascadejs";
import { type Entities, type Entity, isSolid, nameOf, referencesOf } from "./entities.ts";
import type { OpenCascadeScope, Shape } from "./open-cascade.ts";

/** Each solid's own name, or else that of the smallest product that holds it. */
export function namesOf(
  scope: OpenCascadeScope,
  reader: STEPControl_Reader,
  entities: Entities,
  solids: readonly (Shape | undefined)[],
): string[] {
  const first = (entity?: Entity): Entity | undefined => {
    const [number] = referencesOf(entity);
    return number === undefined ? undefined : entities.get(number);
  };
  const holders = [...entities.values()].flatMap((entity, index) => {
    const name = isSolid(entity)
      ? nameOf(entity)
      : entity.type === "PRODUCT_DEFINITION" && nameOf(first(first(entity)));
    if (!name || !reader.TransferOne(index + 1)) return [];
    const held = scope.subShapes(scope.own(reader.Shape(reader.NbShapes())), "SOLID");
    return [{ name, held, rank: isSolid(entity) ? 0 : held.length }];
  });
  holders.sort((a, b) => a.rank - b.rank);
  return solids.map(
    (solid) => holders.find(({ held }) => held.some((each) => solid && each.IsPartner(solid)))?.name ?? "",
  );
}
