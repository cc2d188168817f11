// The part that is worked on. Each pocket has a place and a range of depths to itself, so that it can be told in
// either view, whatever id it has there. Only one feature is round, because facets take most of an edit's time.
import { parsePart } from "@manyview/part";

export const HEIGHT = 12;
export const POCKETS = 10;
export const depthOf = (pocket) => 2 + pocket / 4;

/** What a feature is on the part: "body", "bore", or a pocket's number, also if it is deeper by the body's height. */
export function entityOf(feature) {
  if (feature.class === "pocket") return Math.floor(((feature.params.depth % HEIGHT) - 2) * 4 + 1e-6);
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
