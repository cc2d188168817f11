import { expect, test } from "vitest";
import { measure } from "./measurement.ts";

const flat = (point, normal) => ({ point, surface: { kind: "plane", point, normal } });
const round = (point, radius) => ({ point, surface: { kind: "cylinder", point, axis: [0, 0, 1], radius } });

test.each([
  [flat([0, 0, 0], [-1, 0, 0]), flat([40, 9, 9], [1, 0, 0]), "Between faces", 40],
  [flat([0, 0, 0], [0, 0, 1]), flat([5, 0, 0], [0.5, 0, Math.sqrt(0.75)]), "Angle", 30],
  [round([0, 0, 0], 4), round([30, 40, 7], 2), "Between axes", 50],
  [round([12, 5, 0], 4), flat([0, 0, 3], [-1, 0, 0]), "Axis to face", 12],
  [flat([0, 0, 0], [0, 0, 1]), round([12, 5, 0], 4), "Angle", 90],
])("the order of two faces does not change the measurement: %#", (first, second, label, value) => {
  for (const hits of [
    [first, second],
    [second, first],
  ])
    expect(measure(hits)[0]).toMatchObject({ label, value: expect.closeTo(value, 9) });
});
