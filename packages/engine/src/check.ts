// What the engine refuses at its door. Whatever passes here can be evaluated, if only into findings.
import { declare, SPAN_FACES } from "@manyview/features";
import { AXES } from "@manyview/geometry";
import { type Catalogue, InputError, type Part, suggest } from "@manyview/part";
import { definitionsFor, Ledger, type ViewDefinition } from "@manyview/views";

export function definitionOf(view: string, definitions: ReadonlyMap<string, ViewDefinition>): ViewDefinition {
  const definition = definitions.get(view);
  if (!definition) throw new InputError(`There is no view "${view}".${suggest(view, [...definitions.keys()])}`);
  return definition;
}

/** Throws an InputError that names the first view, class, parameter or face that does not exist. */
export function checkPart({ library: own, views, ledger = {}, solids }: Part): void {
  const definitions = definitionsFor(own, solids);
  for (const [view, { features }] of Object.entries(views)) {
    const { library } = definitionOf(view, definitions);
    for (const feature of features) declare(feature, library, view);
  }
  const [unread] = new Ledger().load(ledger, (view) =>
    Object.hasOwn(views, view) ? definitions.get(view)?.library : undefined,
  );
  if (unread !== undefined)
    throw new InputError(`The part file, key "ledger.${unread}": this is no record that Manyview wrote.`);
}

/** The views that a part with this library can open. */
export function catalogue(own?: Part["library"]): Catalogue {
  const described = [...definitionsFor(own)].map(([view, { library }]) => [
    view,
    [...library.values()].map(({ name, nature, raw, shape }) => ({
      name,
      nature,
      raw,
      params: shape.parameters
        .filter(({ derived }) => derived === undefined)
        .map((each) => ({
          name: each.name,
          measure: each.measure,
          optional: each.optional === true || each.default !== undefined,
        })),
      spans: Object.fromEntries(
        AXES.filter((axis) => shape.spans[axis]).map((axis) => [shape.spans[axis], SPAN_FACES[axis]]),
      ),
    })),
  ]);
  return Object.fromEntries(described);
}
