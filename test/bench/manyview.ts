// Manyview's side of the benchmark: the engine's whole answer to an edit, findings and following included.
import { Engine } from "@manyview/engine";
import { type Operation, parseOperations, parsePart } from "@manyview/part";
import type { Model } from "./models.ts";

export const partOf = ({ features }: Model) =>
  parsePart({ format: "manyview-part", version: 1, views: { design: { features } } });

export async function engineFor(model: Model, manufacturing: boolean): Promise<Engine> {
  const engine = await Engine.load(partOf(model));
  if (manufacturing) engine.open("manufacturing");
  return engine;
}

function timed(engine: Engine, operation: object): number {
  const operations: Operation[] = parseOperations([{ view: "design", ...operation }]);
  const start = performance.now();
  const { valid, consistent, changes, effects } = engine.apply(operations);
  const elapsed = performance.now() - start;
  const followed = effects.some(({ kind }) => kind === "feature") || Object.keys(engine.part().views).length === 1;
  if (!valid || !consistent || changes.length !== 1 || !followed)
    throw new Error(`The edit did not do its work: ${JSON.stringify(operation)}`);
  return elapsed;
}

/** A place for each round, up to 1 mm either way and never the same twice. */
export const shiftFor = (round: number): number => Number(Math.sin(round + 1).toFixed(4));

/** Moves the middle hole, removes it and adds it again. Gives the time of each, in ms. */
export function editRound(
  engine: Engine,
  model: Model,
  round: number,
): { modify: number; remove: number; add: number } {
  const feature = model.features[model.middle];
  return {
    modify: timed(engine, { op: "set", feature: feature.id, ...model.shifted(shiftFor(round)) }),
    remove: timed(engine, { op: "remove", feature: feature.id }),
    add: timed(engine, { op: "add", feature }),
  };
}

/** Moves the middle hole and makes the whole report: the shop's findings, fixes, interactions and intents. */
export function reportRound(engine: Engine, model: Model, round: number): number {
  const edit = timed(engine, {
    op: "set",
    feature: model.features[model.middle].id,
    ...model.shifted(shiftFor(round)),
  });
  const start = performance.now();
  engine.report();
  return edit + performance.now() - start;
}
