// The three models of Bidarra, Madeira, Neels and Bronsvoort's "Efficiency of boundary evaluation for a cellular
// model". Each is a history of plain solids for the peers, and the same as features for Manyview.

export type Point = [number, number, number];

export type Solid = { id: string; nature: "additive" | "subtractive" } & (
  | { min: Point; max: Point }
  | { top: Point; axis: Point; diameter: number; depth: number }
);

export interface Model {
  readonly name: string;
  readonly history: Solid[];
  readonly features: Record<string, unknown>[];
  /** The index of the middle hole in both lists. */
  readonly middle: number;
  /** The patch that moves the middle hole along x. */
  shifted(by: number): Record<string, unknown>;
}

const block = (width: number, length: number, height: number) => ({
  solid: { id: "base", nature: "additive", min: [0, 0, 0], max: [width, length, height] } as Solid,
  feature: { id: "base", class: "block", params: { width, length, height } },
});

const fromLeft = (distance: number) => ({ from: "base.left", distance });

function hole(id: string, top: Point, axis: Point, depth: number, diameter: number, constraints: object) {
  return {
    solid: { id, nature: "subtractive", top, axis, diameter, depth } as Solid,
    feature: { id, class: "through_hole", params: { diameter }, ...constraints },
  };
}

function modelOf(name: string, steps: { solid: Solid; feature: Record<string, unknown> }[], middle: number): Model {
  const history = steps.map(({ solid }) => solid);
  const moved = history[middle];
  const x = "top" in moved ? moved.top[0] : 0;
  return {
    name,
    history,
    features: steps.map(({ feature }) => feature),
    middle,
    shifted: (by) => ({ position: { x: fromLeft(x + by) } }),
  };
}

/** One row of holes that meet nothing but the block. */
export function best(holes = 100): Model {
  const row = Array.from({ length: holes }, (_, i) =>
    hole(`h${i}`, [10 + 10 * i, 10, 10], [0, 0, 1], 10, 6, {
      attach: { top: "base.top", bottom: "base.bottom" },
      position: { x: fromLeft(10 + 10 * i), y: { from: "base.front", distance: 10 } },
    }),
  );
  return modelOf("best", [block(10 * holes + 10, 20, 10), ...row], 1 + Math.floor(holes / 2));
}

/** Groups of a rib, a slot under it, and a hole through both. */
export function average(groups = 33): Model {
  const row = Array.from({ length: groups }, (_, i) => {
    const x = 10 + 20 * i;
    const position = { x: fromLeft(x) };
    return [
      {
        solid: { id: `rib${i}`, nature: "additive", min: [x - 6, 0, 20], max: [x + 6, 40, 26] } as Solid,
        feature: {
          id: `rib${i}`,
          class: "rib",
          params: { width: 12, height: 6 },
          attach: { bottom: "base.top", front: "base.front", back: "base.back" },
          position,
        },
      },
      {
        solid: { id: `slot${i}`, nature: "subtractive", min: [x - 6, 0, 0], max: [x + 6, 40, 6] } as Solid,
        feature: {
          id: `slot${i}`,
          class: "through_slot",
          params: { width: 12, depth: 6 },
          attach: { top: "base.bottom", front: "base.back", back: "base.front" },
          position,
        },
      },
      hole(`h${i}`, [x, 20, 26], [0, 0, 1], 23, 6, {
        params: { diameter: 6, depth: 23 },
        attach: { top: `rib${i}.top` },
        position: { ...position, y: { from: "base.front", distance: 20 } },
      }),
    ];
  });
  return modelOf("average", [block(20 * groups, 40, 20), ...row.flat()], 3 + 3 * Math.floor(groups / 2));
}

/** Holes in two directions, by turns, each crossing all of the other direction. */
export function worst(holes = 40, crossDiameter = 6): Model {
  const side = 5 * holes + 10;
  const y = { from: "base.bottom", distance: 6 };
  const pairs = Array.from({ length: holes / 2 }, (_, i) => [
    hole(`v${i}`, [10 + 10 * i, side, 6], [0, 1, 0], side, 6, {
      attach: { top: "base.back", bottom: "base.front" },
      position: { x: fromLeft(10 + 10 * i), y },
    }),
    hole(`h${i}`, [side, 10 + 10 * i, 6], [1, 0, 0], side, crossDiameter, {
      attach: { top: "base.right", bottom: "base.left" },
      position: { x: { from: "base.front", distance: 10 + 10 * i }, y },
    }),
  ]);
  return modelOf("worst", [block(side, side, 12), ...pairs.flat()], 1 + 2 * Math.floor(holes / 4));
}
