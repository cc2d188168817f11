import { expect, test } from "vitest";
import { at, block, findingsOf, load, onTop, throughSlot } from "../../../../test/support/parts.ts";

const base = block(100, 60, 30);
const pocket = onTop("cut", "pocket", { width: 60, length: 40, depth: 20 }, 50, 30);
const boss = (id, diameter, bottom) => ({
  id,
  class: "boss",
  params: { diameter, height: 5 },
  attach: { bottom },
  position: at(50, 30),
});
const foot = (id, edge) => ({ id, class: "fillet", params: { radius: 1 }, edge });
const tower = [
  boss("post", 16, "cut.bottom"),
  boss("pin", 8, "post.top"),
  foot("low", ["cut.bottom", "post.side"]),
  foot("high", ["post.top", "pin.side"]),
  { id: "pad", class: "protrusion", params: { width: 5, length: 5, height: 3 }, at: { origin: [30, 20, 10] } },
];

async function fillers(...features) {
  const findings = findingsOf(await load([base, ...features])).filter(({ kind }) => kind === "volume-clearance");
  return findings.map(({ severity, features: [, ...causes] }) => [severity, ...causes]);
}

test("what stands on a pocket's floor is no finding, with all that stands on it and its blends", async () =>
  expect(await fillers(pocket, ...tower)).toEqual([]));

test("it is one in a slot, and in a pocket that forbids it", async () => {
  const causes = ["high", "pad", "pin", "post"];
  expect(await fillers(throughSlot("cut", 60, 20, 50), ...tower)).toEqual([["warning", ...causes]]);
  expect(await fillers({ ...pocket, forbid: ["volume-clearance"] }, ...tower)).toEqual([["error", ...causes]]);
});

test("what juts from a pocket's wall is still one", async () => {
  const peg = {
    id: "peg",
    class: "boss",
    params: { diameter: 4, height: 6 },
    attach: { bottom: "cut.left" },
    at: { origin: [0, 30, 22] },
  };
  expect(await fillers(pocket, ...tower, peg)).toEqual([["warning", "peg"]]);
});
