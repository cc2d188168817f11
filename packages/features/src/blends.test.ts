import { exportPart } from "@manyview/engine";
import { frameOf, WORLD } from "@manyview/geometry";
import fc from "fast-check";
import * as cad from "replicad";
import loadOpenCascade from "replicad-opencascadejs";
import { beforeAll, describe, expect, test } from "vitest";
import { blendedParts } from "../../../test/support/blended-parts.ts";
import { load } from "../../../test/support/parts.ts";
import { runs } from "../../../test/support/random-parts.ts";

beforeAll(async () => cad.setOC(await loadOpenCascade({ print() {}, printErr() {} })));

const shares = fc.array(
  fc.integer({ min: 0, max: 997 }).map((n) => n / 997),
  { minLength: 20, maxLength: 20 },
);

function partsFrom([turn, tilt, ...rest], kind, skew) {
  const frame = skew ? frameOf([7, -11, 3], [tilt - 0.4, 0.3, 1], [Math.cos(6 * turn), Math.sin(6 * turn), 0]) : WORLD;
  return blendedParts(frame, (low, high) => Number((low + rest.pop() * (high - low)).toFixed(2)), kind);
}

describe.each(["chamfer", "fillet"])("as OpenCascade makes it, with a %s", (kind) => {
  const names = Object.keys(blendedParts(WORLD, (low) => low, kind));

  test.each(names)("%s", async (name) => {
    const { seed, numRuns } = runs(2);
    const samples = fc.sample(shares, { seed: seed + names.indexOf(name), numRuns, unbiased: true });
    for (const [index, sample] of samples.entries()) {
      const { features, peer } = partsFrom(sample, kind, index % 2 === 0)[name];
      const [engine, wanted] = [await load(features), peer()];
      const context = JSON.stringify(features);
      expect(engine.findings(), context).toEqual([]);
      expect(Math.abs(engine.volume("design") - cad.measureVolume(wanted)), context).toBeLessThan(3);
      const exported = await cad.importSTEP(new Blob([await exportPart(engine, "step")]));
      expect(Math.abs(cad.measureVolume(exported) - cad.measureVolume(wanted)), context).toBeLessThan(0.02);
      expect(Math.abs(cad.measureArea(exported) - cad.measureArea(wanted)), context).toBeLessThan(0.02);
      expect(exported.faces.map(({ geomType }) => geomType).filter((type) => /SPLINE|BEZIER/.test(type))).toEqual([]);
    }
  });
});
