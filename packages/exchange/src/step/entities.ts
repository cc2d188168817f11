// The few things that are read directly from a STEP file's text: the names of its entities, and their references.
import { reachable } from "@manyview/geometry";
import { InputError } from "@manyview/part";

export interface Entity {
  readonly type: string;
  /** Its attributes, as they are written. */
  readonly body: string;
}

/** By their numbers, in the file's order. */
export type Entities = ReadonlyMap<number, Entity>;

const STRING = /'((?:[^']|'')*)'/g;

export const isSolid = ({ type }: Entity): boolean =>
  /^(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP|TESSELLATED_SOLID)$/.test(type);

export function entitiesOf(text: string): Entities {
  const bare = text.replace(/('[^']*')|\/\*.*?(?:\*\/|$)/gs, "$1");
  const entities = new Map<number, Entity>();
  for (const [, number, type = "", body = ""] of bare.matchAll(/(?:#(\d+)\s*=\s*(\w*))?((?:[^;']+|'[^']*'?)*);?\s*/g))
    if (number) entities.set(Number(number), { type, body });
  return entities;
}

export const referencesOf = (entity: Entity | undefined): number[] =>
  [...(entity?.body ?? "").matchAll(/'[^']*'|#(\d+)/g)].flatMap(([, number]) => (number ? Number(number) : []));

/** STEP writes what is not ASCII as \X\ and two hex digits, or as UTF-16 in hex between \X2\ and \X0\. */
function unescaped(text: string): string {
  const character = (hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
  return text
    .replace(/[\r\n]/g, "")
    .replaceAll("''", "'")
    .replace(/\\X2\\((?:[\dA-F]{4})+)\\X0\\/g, (_, digits: string) => digits.replace(/.{4}/g, character))
    .replace(/\\X\\([\dA-F]{2})/g, (_, digits: string) => character(digits));
}

export const nameOf = (entity: Entity | undefined): string | undefined =>
  [...(entity?.body ?? "").matchAll(STRING)]
    .map(([, name = ""]) => unescaped(name).trim())
    .find((name) => name && name !== "NONE");

/** The entities that pass a test, and all that they refer to. Throws an InputError if one of those is missing. */
export function neededBy(entities: Entities, isRoot: (entity: Entity) => boolean): Entities {
  const roots = [...entities].flatMap(([number, entity]) => (isRoot(entity) ? number : []));
  const needed = [...reachable(roots, (number) => referencesOf(entities.get(number)))];
  return new Map(
    needed.map((number) => {
      const entity = entities.get(number);
      if (!entity) throw new InputError(`The STEP file is damaged: a solid needs entity #${number}, which is missing.`);
      return [number, entity];
    }),
  );
}

/**
 * Refuses a solid with a missing entity. OpenCascade would build the rest, and might close the gap with a wrong face.
 */
export function checkWhole(entities: Entities): void {
  neededBy(entities, isSolid);
}
