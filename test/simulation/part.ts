// The part that the simulation edits. Each pocket has its own position and range of depths, so it can be recognised in
// either view, whatever id it has there. Only one feature is round, because facets take most of an edit's time.
import { parsePart } from "@manyview/part";

export const HEIGHT = 12;
export const POCKETS = 10;
const FIRST_DEPTH = 2;
/** The size of each pocket's range of depths. The oracle's unique values stay within it. */
const DEPTH_STEP = 0.25;
/** Keeps a depth at the very start of its range from being rounded into the range before. */
const ROUNDING = 1e-6;
export const depthOf = (pocket) => FIRST_DEPTH + pocket * DEPTH_STEP;

/**
 * Identifies a feature across views: "body", "bore", or a pocket's number. A pocket that breaks through keeps its
 * number.
 */
export function entityOf(feature) {
  if (feature.class === "pocket")
    return Math.floor(((feature.params.depth % HEIGHT) - FIRST_DEPTH) / DEPTH_STEP + ROUNDING);
  return { block: "body", stock: "body", through_hole: "bore" }[feature.class];
}

const at = (body, x, y) => ({ x: { from: `${body}.left`, distance: x }, y: { from: `${body}.front`, distance: y } });

export const pocket = (id, number, body, depth = depthOf(number), x = 8 + 9 * number) => ({
  id,
  class: "pocket",
  params: { width: 6, length: 4, depth },
  attach: { top: `${body}.top` },
  position: at(body, x, 8),
});

export const startingPart = () =>
  parsePart({
    format: "manyview-part",
    version: 1,
    variables: { margin: 8 },
    views: {
      design: {
        features: [
          { id: "base", class: "block", params: { width: 100, length: 40, height: HEIGHT } },
          pocket("seat", 0, "base", depthOf(0), "margin"),
          pocket("recess", 1, "base"),
          {
            id: "bore",
            class: "through_hole",
            params: { diameter: 3 },
            attach: { top: "base.top", bottom: "base.bottom" },
            position: at("base", 30, 28),
          },
        ],
      },
    },
  });
