import { Engine } from "@manyview/engine";
import { expect, test } from "vitest";
import { Oracle } from "./oracle.ts";
import { entityOf, startingPart } from "./part.ts";

/** Edits one pocket in both views at once, so that the engine reports a conflict. */
async function conflictOver(patchOf) {
  const engine = await Engine.load(startingPart());
  engine.open("manufacturing");
  const pockets = Object.entries(engine.part().views).map(([view, { features }]) => ({
    view,
    pocket: features.find((feature) => entityOf(feature) === 1),
  }));
  const operations = pockets.map(({ view, pocket }, index) => ({
    op: "set",
    view,
    feature: pocket.id,
    ...patchOf(pocket, (index + 1) / 100),
  }));
  engine.apply(operations, "Author");
  const [conflict] = engine.conflicts();
  return { conflict: { ...conflict, message: "" }, pockets };
}

/** The outcome of a move by `offset`, when the side of its view is overruled. */
function outcomeOf(conflict, { view, pocket: { id, position } }, offset) {
  const oracle = new Oracle();
  oracle.movesFrom({ view, id, distance: position.x.distance });
  const value = { ...position.x, distance: position.x.distance + offset };
  const write = oracle.wrote({ author: "Author", view, id, entity: 1, key: "position.x", value });
  oracle.overrules(
    conflict,
    conflict.sides.find((side) => side.view === view),
  );
  return write.outcome;
}

test("overruling a move excuses that move, and no other move of the feature", async () => {
  const { conflict, pockets } = await conflictOver(({ position: { x } }, offset) => ({
    position: { x: { ...x, distance: x.distance + offset } },
  }));
  const [design, manufacturing] = pockets;
  expect([outcomeOf(conflict, design, 0.01), outcomeOf(conflict, manufacturing, 0.02)]).toEqual([
    "overruled",
    "overruled",
  ]);
  expect(outcomeOf(conflict, design, 0.011)).toBeUndefined();
});

test("overruling a dimension excuses no move", async () => {
  const { conflict, pockets } = await conflictOver(({ params }, offset) => ({
    params: { depth: params.depth + offset },
  }));
  expect(pockets.map((pocket) => outcomeOf(conflict, pocket, 0.01))).toEqual([undefined, undefined]);
});
