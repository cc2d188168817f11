import { createDecoder, readVarUint } from "lib0/decoding";
import { expect, test } from "vitest";
import { decodeGraphics, encodeMessage, mayEditView, ROLES, WORKBENCH_MESSAGE } from "./protocol.ts";

test("a mesh chunk survives the wire, even as a view into a larger array", () => {
  const numbers = Float32Array.from({ length: 30 }, (_, index) => index / 3);
  const chunk = {
    id: "a",
    positions: numbers.subarray(1, 10),
    normals: numbers.subarray(10, 19),
    edges: numbers.subarray(19, 25),
    faces: [{ feature: "base", face: "top", triangles: 1 }],
  };
  const decoder = createDecoder(encodeMessage({ type: "model", chunks: [chunk] }));
  expect(readVarUint(decoder)).toBe(WORKBENCH_MESSAGE);
  expect(decodeGraphics(decoder).chunks).toEqual([chunk]);
});

test("a view is edited by owners and by the role of its name", () => {
  const editors = (view) => ROLES.filter((role) => mayEditView(role, view));
  expect(editors("design")).toEqual(["owner", "design"]);
  expect(editors("manufacturing")).toEqual(["owner", "manufacturing"]);
  expect(editors("viewer")).toEqual(["owner"]);
});
