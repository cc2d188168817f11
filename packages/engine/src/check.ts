// Checks a part before the engine takes it. A part that passes can be evaluated, although it may have findings.
import { attachableFaces, declare, type FeatureClass, SPAN_FACES, threadSideOf } from "@manyview/features";
import { AXES } from "@manyview/geometry";
import {
  type Catalogue,
  type ClassDescription,
  equalJson,
  InputError,
  type Part,
  parsePart,
  suggest,
} from "@manyview/part";
import { definitionsFor, Ledger, type ViewDefinition } from "@manyview/views";

export function definitionOf(view: string, definitions: ReadonlyMap<string, ViewDefinition>): ViewDefinition {
  const definition = definitions.get(view);
  if (!definition) throw new InputError(`There is no view "${view}".${suggest(view, [...definitions.keys()])}`);
  return definition;
}

/** Throws an InputError that names the first view, class, parameter or face that does not exist. */
export function checkPart({ library: own, views, ledger = {}, solids, keepsUnreadable }: Part): void {
  const definitions = definitionsFor(own, solids);
  for (const [view, { features }] of Object.entries(views)) {
    const { library } = definitionOf(view, definitions);
    if (!keepsUnreadable) for (const feature of features) declare(feature, library, view);
  }
  const [unread] = new Ledger().load(ledger, (view) =>
    Object.hasOwn(views, view) ? definitions.get(view)?.library : undefined,
  );
  if (unread !== undefined)
    throw new InputError(`The part file, key "ledger.${unread}": Manyview cannot read this record.`);
}

/** Marks a part whose file would otherwise be refused, so that everything that Manyview writes can be read again. */
export function markIfUnreadable(part: Part): Part {
  try {
    const read = parsePart(part);
    checkPart(read);
    // A variable named `__proto__` is not refused, but left out.
    if (equalJson(read.variables, part.variables)) return part;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return { ...part, keepsUnreadable: true };
}

function describe(cls: FeatureClass): ClassDescription {
  const { name, nature, raw, body, shape, profile, openWalls } = cls;
  return {
    name,
    nature,
    raw,
    body,
    shape: shape.family,
    glyph: shape.glyph(cls),
    source: (!profile && shape.source) || null,
    drilled: shape.drilled === true,
    threadSide: threadSideOf(cls) ?? null,
    openWalls: openWalls === "some" || openWalls === "any",
    faces: attachableFaces(cls),
    params: shape.parameters
      .filter(({ derived }) => derived === undefined)
      .map((each) => ({
        name: each.name,
        measure: each.measure,
        optional: each.optional === true || each.default !== undefined,
        ...(each.after && { after: each.after }),
      })),
    spans: Object.fromEntries(
      AXES.filter((axis) => shape.spans[axis]).map((axis) => [shape.spans[axis], SPAN_FACES[axis]]),
    ),
  };
}

/** The views that a part with this library can open. */
export const catalogue = (own?: Part["library"]): Catalogue =>
  Object.fromEntries(
    [...definitionsFor(own)].map(([view, { library }]) => [view, [...library.values()].map(describe)]),
  );
