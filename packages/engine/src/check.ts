// What the engine refuses at its door. Whatever passes here can be evaluated, if only into findings.
import { declare, SPAN_FACES } from "@manyview/features";
import { AXES } from "@manyview/geometry";
import { type Catalogue, InputError, type Part, suggest } from "@manyview/part";
import { Ledger, STANDARD_VIEWS, type ViewDefinition } from "@manyview/views";

export function definitionOf(view: string): ViewDefinition {
  const definition = STANDARD_VIEWS.get(view);
  if (!definition) throw new InputError(`There is no view "${view}".${suggest(view, [...STANDARD_VIEWS.keys()])}`);
  return definition;
}

/** Throws an InputError that names the first view, class, parameter or face that does not exist. */
export function checkPart({ views, ledger = {} }: Part): void {
  for (const [view, { features }] of Object.entries(views)) {
    const { library } = definitionOf(view);
    for (const feature of features) declare(feature, library, view);
  }
  const [unread] = new Ledger().load(ledger, (view) =>
    Object.hasOwn(views, view) ? definitionOf(view).library : undefined,
  );
  if (unread !== undefined)
    throw new InputError(`The part file, key "ledger.${unread}": this is no record that Manyview wrote.`);
}

export function catalogue(): Catalogue {
  const described = [...STANDARD_VIEWS].map(([view, { library }]) => [
    view,
    [...library.values()].map(({ name, nature, shape }) => ({
      name,
      nature,
      params: shape.parameters.map((each) => ({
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
