import { parsePart } from "@manyview/part";

const at = (x, y) => ({ x: { from: "base.left", distance: x }, y: { from: "base.front", distance: y } });

/** A plate with a hole and a pocket, in the design view. */
export const plate = () =>
  parsePart({
    format: "manyview-part",
    version: 1,
    name: "Plate",
    variables: { margin: 20 },
    views: {
      design: {
        features: [
          { id: "base", class: "block", params: { width: 100, length: 60, height: 20 } },
          {
            id: "hole",
            class: "through_hole",
            params: { diameter: 8 },
            attach: { top: "base.top", bottom: "base.bottom" },
            position: at("margin", 30),
          },
          {
            id: "pocket",
            class: "pocket",
            params: { width: 30, length: 24, depth: 8, cornerRadius: 4 },
            attach: { top: "base.top" },
            position: at(65, 30),
          },
        ],
      },
    },
  });
