// The names that a STEP file gives its solids. They serve only to tell a person which is which.
import type { STEPControl_Reader } from "replicad-opencascadejs";
import type { Shape, Workshop } from "./open-cascade.ts";

const STRING = /'((?:[^']|'')*)'/g;

interface Entity {
  readonly type: string;
  readonly name: string;
  readonly references: readonly string[];
}

/** STEP writes what is not ASCII as \X\ and two hex digits, or as UTF-16 in hex between \X2\ and \X0\. */
function unescaped(text: string): string {
  const character = (hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
  return text
    .replace(/[\r\n]/g, "")
    .replaceAll("''", "'")
    .replace(/\\X2\\((?:[\dA-F]{4})+)\\X0\\/g, (_, digits: string) => digits.replace(/.{4}/g, character))
    .replace(/\\X\\([\dA-F]{2})/g, (_, digits: string) => character(digits));
}

/** By their labels, in the file's order. */
function entitiesOf(text: string): Map<string, Entity> {
  const entities = new Map<string, Entity>();
  for (const [, label = "", type = "", body = ""] of text.matchAll(/(#\d+)\s*=\s*(\w*)((?:[^;']+|'[^']*')*)/g)) {
    const named = type === "PRODUCT" || type.includes("BREP");
    const names = named ? [...body.matchAll(STRING)].map(([, name = ""]) => unescaped(name).trim()) : [];
    const references = type.startsWith("PRODUCT_DEFINITION") ? (body.replace(STRING, "").match(/#\d+/g) ?? []) : [];
    entities.set(label, { type, name: names.find((name) => name && name !== "NONE") ?? "", references });
  }
  return entities;
}

/** Each solid's own name, or else that of the smallest product that holds it. */
export function namesOf(shop: Workshop, reader: STEPControl_Reader, text: string, solids: readonly Shape[]): string[] {
  const entities = entitiesOf(text);
  const first = (entity?: Entity): Entity | undefined => entities.get(entity?.references[0] ?? "");
  const holders = [...entities.values()].flatMap((entity, index) => {
    const isSolid = /^(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP)$/.test(entity.type);
    const name = isSolid ? entity.name : entity.type === "PRODUCT_DEFINITION" && first(first(entity))?.name;
    if (!name || !reader.TransferOne(index + 1)) return [];
    const held = shop.within(shop.own(reader.Shape(reader.NbShapes())), "SOLID");
    return [{ name, held, rank: isSolid ? 0 : held.length }];
  });
  holders.sort((a, b) => a.rank - b.rank);
  return solids.map((solid) => holders.find(({ held }) => held.some((each) => each.IsPartner(solid)))?.name ?? "");
}
