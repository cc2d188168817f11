import { expect, test } from "vitest";
import { parseValue } from "./values.ts";

const NAMED = { bolt: 8, "base.length": 60, größe: 3 };
const value = (text, units = "mm") =>
  parseValue(text).evaluate(units, ({ feature, name }) => NAMED[feature ? `${feature}.${name}` : name]);

test.each([
  ["12,5", 12.5],
  [".375", 0.375],
  ["0,375", 0.375],
  ['1 1/4"', 31.75],
  ["1/2 in", 12.7],
  ["1/2in", 12.7],
  ["0.4mm", 0.4],
  ["2 CM", 20],
  ["30°", 30],
  ["1e-3", 0.001],
  [" 7 ", 7],
  ["−3", -3],
  ["-1 1/2 in", -38.1],
  ["1 1/2", 1.5],
  ["3/4", 0.75],
  ["bolt + 0.4mm", 8.4],
  ["base.length / 2", 30],
  ["-(bolt - 2) * 3", -18],
  ["größe*2", 6],
  ["10 * sin(30°)", 5],
  ["1 in + 1/8 in", 28.575],
  ["1250,5", 1250.5],
])("%s is %d", (text, expected) => expect(value(text)).toBeCloseTo(expected, 9));

test("a bare number is in the part's units, and a quantity in its own", () => {
  expect(value("1 + 12.7 mm", "in")).toBeCloseTo(1.5, 9);
  expect(value("90°", "in")).toBe(90);
});

test.each([
  ["1,250", '"1,250" is ambiguous: write 1.250 or 1250'],
  ["1/", '"1/" is unfinished'],
  ["bolt +", "is unfinished"],
  ["", "is empty"],
  ["3 mn", 'unknown unit "mn". Did you mean "mm"?'],
  ["1.250,5", "is neither a quantity"],
  ["2 3", "is neither a quantity"],
  ["process.exit(1)", "is neither a quantity"],
  ["a.b.c", "is neither a quantity"],
  ["a[0]", "is neither a quantity"],
  ["1 < 2", "is neither a quantity"],
  ["(".repeat(600), "longer than 500"],
])("%s is refused", (text, message) => expect(() => parseValue(text)).toThrow(message));

test("references are listed without being evaluated", () => {
  expect(parseValue("margin + base.width / 2").references).toEqual([
    { name: "margin" },
    { feature: "base", name: "width" },
  ]);
});
