import * as geometry from "@manyview/geometry";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { placed, runs, setting, solid } from "../../../test/support/random-parts.ts";
import { Bench, peer, realise } from "../../../test/support/solids.ts";

const { areaVector, cross, dot, norm, subtract, sum } = geometry;

const about = ({ cells, ...rest }) => ({
  ...rest,
  cells: cells.map((cell) => ({ ...cell, volume: expect.closeTo(cell.volume, 3 - Math.log10(1 + cell.volume)) })),
});

function windingNumber(cell, point) {
  const fans = cell.boundary
    .flatMap(({ polygons }) => polygons)
    .flatMap((polygon) => polygon.slice(2).map((c, i) => [polygon[0], polygon[i + 1], c]));
  const angle = sum(fans, (triangle) => {
    const [a, b, c] = triangle.map((corner) => subtract(corner, point));
    return Math.atan2(
      dot(a, cross(b, c)),
      norm(a) * norm(b) * norm(c) + dot(a, b) * norm(c) + dot(b, c) * norm(a) + dot(c, a) * norm(b),
    );
  });
  return Math.round(angle / (2 * Math.PI)) + 0;
}

const solids = fc.array(solid, { minLength: 2, maxLength: 6 });

describe("on random solids, in skew frames too", () => {
  test("the model kept through edits equals one built from scratch", { tags: ["slow"] }, () => {
    const edits = fc.array(fc.tuple(fc.nat(6), fc.option(solid, { freq: 4 })), { minLength: 1, maxLength: 6 });
    fc.assert(
      fc.property(setting, solids, edits, (where, start, steps) => {
        const current = new Map(start.entries());
        const kept = new Bench(where, current);
        for (const [id, each] of steps) {
          // Asking first fills the caches that the edit must then clear.
          expect(kept.state.cells.length).toBeGreaterThanOrEqual(Math.min(current.size, 1));
          kept.put(id, each);
          current.set(id, each);
          if (!each) current.delete(id);
        }
        expect(kept.state).toEqual(about(new Bench(where, current).state));
      }),
      runs(30),
    );
  });

  test("adding and then removing restores the model", { tags: ["slow"] }, () => {
    fc.assert(
      fc.property(setting, solids, solid, (where, start, extra) => {
        const bench = new Bench(where, start.entries());
        const before = bench.state;
        bench.put(9, extra);
        expect(bench.shapes.get(9).cells.length).toBeGreaterThan(0);
        bench.put(9, null);
        expect(bench.state).toEqual(about(before));
      }),
      runs(25),
    );
  });

  test("the order of creation changes nothing", { tags: ["slow"] }, () => {
    fc.assert(
      fc.property(setting, solids, (where, start) => {
        const backwards = new Bench(where);
        for (const [id, each] of [...start.entries()].reverse()) {
          backwards.put(id, each);
          backwards.model.cells();
        }
        expect(backwards.state).toEqual(about(new Bench(where, start.entries()).state));
      }),
      runs(25),
    );
  });

  test("cells are closed, fill each shape, and sum to the union's volume", { tags: ["slow"] }, () => {
    fc.assert(
      fc.property(setting, solids, (where, start) => {
        const { model, shapes } = new Bench(where, start.entries());
        const real = start.map((each) => realise(where, each));
        for (const [id, shape] of shapes)
          expect(sum(shape.cells, (cell) => cell.volume) / real[id].volume).toBeCloseTo(1, 3);
        const union = peer.Manifold.union(real.map(({ peerSolid }) => peerSolid())).volume();
        expect(sum(model.cells(), (cell) => cell.volume) / union).toBeCloseTo(1, 3);
        for (const cell of model.cells()) {
          const leak = cell.boundary
            .flatMap(({ polygons }) => polygons.map(areaVector))
            .reduce(geometry.add, [0, 0, 0]);
          // Faces stop short of a cusp by some twenty tolerances, along up to twenty steps.
          expect(norm(leak) / where.step ** 2).toBeLessThan(0.002 + (400 * geometry.TOLERANCE) / where.step);
          for (const face of cell.boundary.filter(({ partner }) => partner))
            expect(face.partner.cell.boundary).toContain(face.partner);
        }
      }),
      runs(30),
    );
  });

  test("a point lies in just the one cell that a direct test against the shapes names", () => {
    const coordinate = fc.integer({ min: -997, max: 7 * 997 }).map((n) => n / 997 + 0.013);
    const points = fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 25, maxLength: 25 });
    let inside = 0;
    fc.assert(
      fc.property(setting, solids, fc.noBias(points), (where, start, grid) => {
        const { model } = new Bench(where, start.entries());
        const real = start.map((each) => realise(where, each));
        for (const point of grid.map((each) => placed(where, each, [0, 0, 1]).origin)) {
          if (
            real.some(
              ({ depthAt }) => Math.abs(depthAt(point)) < Math.min(2 * geometry.CHORD_TOLERANCE, where.step / 20),
            )
          )
            continue;
          const owners = [...real.keys()].filter((id) => real[id].depthAt(point) < 0);
          const cells = model.cells().filter((cell) => windingNumber(cell, point) !== 0);
          expect(cells.map((cell) => [...cell.ownerlist("design")].map(({ id }) => Number(id)))).toEqual(
            owners.length ? [owners] : [],
          );
          if (owners.length) expect(cells[0].nature("design")).toBe(real[owners.at(-1)].nature);
          inside += owners.length;
        }
      }),
      runs(25),
    );
    expect(inside).toBeGreaterThan(50);
  });
});
