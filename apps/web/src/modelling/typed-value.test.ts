import { expect, test } from "vitest";
import { plate } from "../../../../test/support/plate.ts";
import { readTypedValue } from "./typed-value.ts";

const read = (text, kind = "size") => readTypedValue(text, { measure: "length", kind }, plate(), "design");

test.each([
  [" 12.5 ", "size", 12.5],
  ["12,5", "size", 12.5],
  ["1/2 in", "size", "1/2 in"],
  ["base.width / 2 - margin", "size", "base.width / 2 - margin"],
  ["-3", "distance", -3],
  ["0", "optional size", 0],
  ["", "optional size", null],
])("%j as a %s is stored as %j", (text, kind, stored) => {
  expect(read(text, kind)).toBe(stored);
});

test.each([
  ["", "A value is needed."],
  ["0", "It must be more than 0."],
  ["1 / 0", "has no finite value"],
  ["30°", "This is a length, not an angle."],
  ["12 mn", 'unknown unit "mn"'],
  ["margn", 'There is no variable "margn". Did you mean "margin"?'],
  ["bass.width", 'There is no feature "bass". Did you mean "base"?'],
])("%j is refused as a size", (text, message) => {
  expect(() => read(text)).toThrow(message);
});
