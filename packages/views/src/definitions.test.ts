import { readFileSync } from "node:fs";
import { catalogue, checkPart, Engine } from "@manyview/engine";
import { readPart } from "@manyview/part";
import { describe, expect, test } from "vitest";
import {
  add,
  block,
  classesOf,
  featuresOf,
  find,
  findingsOf,
  load,
  onTop,
  opened,
  reloaded,
  set,
  stored,
} from "../../../test/support/parts.ts";
import { SAMPLES } from "../../../test/support/samples.ts";

const example = (name) => readFileSync(new URL(`../../../examples/${name}`, import.meta.url));

describe("a team's own library", () => {
  const library = JSON.parse(example("gearbox.library.json"));
  const plate = () => ({ ...readPart(example("gear-plate.part.json")), library });

  test("adds a view in which its classes are identified, and is saved with the part", async () => {
    const engine = await Engine.load(plate());
    expect(engine.open("assembly")).toMatchObject({ valid: true, consistent: true });
    expect(classesOf(await reloaded(engine), "assembly")).toEqual({
      block: 1,
      keyseat: 1,
      dowel_hole: 2,
      through_hole: 7,
    });
    expect(stored(engine, "assembly", "keyseat_1").params).toEqual({ width: 8, length: 28, depth: 4 });
    expect(Object.keys(catalogue(library))).toEqual(["design", "manufacturing", "assembly"]);
  });

  test("a feature that leaves its class's limits becomes a plain one, under its id", async () => {
    const engine = await Engine.load(plate());
    engine.open("assembly");
    expect(engine.apply([set("design", "key", { params: { depth: 9 } })])).toMatchObject({
      valid: true,
      consistent: true,
    });
    expect(find(engine, "assembly", "keyseat_1")).toMatchObject({
      class: "pocket",
      params: { depth: 9, cornerRadius: 4 },
    });
  });

  test("its classes carry their own profiles and constraints", async () => {
    const engine = await load([block(60, 40, 20), onTop("hex", "hex_socket", { flats: 10, depth: 6 }, 30, 20)], {
      library,
    });
    expect(engine.report().views.design.volume).toBeCloseTo(48000 - 6 * 50 * Math.sqrt(3), 2);
    engine.open("assembly");
    engine.apply([add("assembly", onTop("pin", "dowel_hole", { diameter: 6, depth: 7 }, 10, 10))]);
    expect(findingsOf(engine, "assembly")[0].message).toBe(
      'Dowel hole "pin" breaks the constraint "grip" of its class. Its depth is 7 mm, but must be at least 9 mm (1.5 * diameter).',
    );
    expect(featuresOf(engine, "design")).toHaveLength(2);
  });

  test.each([
    [{ classes: { a: { nature: "subtractive", shape: "blob" } } }, 'Class "a", key "shape": expected one of: box'],
    [
      { classes: { a: { nature: "subtractive", shape: "box", open: ["tpo"] } } },
      'Class "a", key "open": it has no face "tpo"',
    ],
    [
      { classes: { a: { nature: "subtractive", shape: "box", parameters: { width: { derived: "lenght" } } } } },
      'no parameter "lenght". Did you mean "length"?',
    ],
    [{ classes: { pocket: { nature: "subtractive", shape: "box" } } }, "is a standard class"],
    [{ views: { v: { classes: ["pocket"] } } }, "a view needs a body"],
    [
      { views: { v: { classes: ["stock", "poket"] } } },
      'View "v", key "classes": there is no class "poket". Did you mean "pocket"?',
    ],
  ])("a bad one is refused: %#", (bad, message) =>
    expect(() => checkPart({ ...plate(), library: bad })).toThrow(message),
  );
});

describe("a team's class that is listed first", () => {
  const cut = (shape, open, more = {}) => ({ nature: "subtractive", shape, open, ...more });
  const atMost = (parameter, max) => ({ constraints: { limit: { type: "dimension", parameter, max } } });
  const libraryWith = (own) => ({ classes: { own }, views: { manufacturing: { classes: ["own"] } } });

  async function openedWith(title, own) {
    const engine = await opened(SAMPLES.find((sample) => sample.title === title).features, {
      library: libraryWith(own),
    });
    expect(engine.report()).toMatchObject({ valid: true, consistent: true });
    return engine;
  }
  const cutsOf = (engine) =>
    featuresOf(engine, "manufacturing")
      .slice(1)
      .map((feature) => feature.class);

  test.each([
    ["profile_pocket", cut("profile", ["top"])],
    ["profile_passage", cut("profile", ["top", "bottom"])],
    ["profile_slot", cut("profile", ["top"], { openWalls: "some" })],
    ["profile_slot", cut("profile", ["top"], { openWalls: "some", runsOut: ["front"] })],
    ["boss", cut("profile", ["top"], { openWalls: "all" })],
    ["turned_profile", cut("turned", [], { openWalls: "some", parameters: { feed: { default: 0.2 } } })],
    ["v_slot", cut("vee", ["top", "front", "back"])],
    ["countersink_hole", cut("countersink", ["top"])],
    ["chamfer", cut("chamfer", ["first", "second"])],
    ["fillet", cut("fillet", ["first", "second"], atMost("radius", 100))],
  ])("takes the cut of the sample %s", async (title, own) => {
    expect(cutsOf(await openedWith(title, own))).toEqual(["own"]);
  });

  test.each([
    ["profile_pocket", "its limit", cut("profile", ["top"], atMost("depth", 1))],
    ["profile_pocket", "its open faces", cut("profile", ["top", "bottom"])],
    ["profile_slot", "its closed walls", cut("profile", ["top"])],
    ["profile_slot", "its open sides", cut("profile", ["top"], { openWalls: "some", runsOut: ["front", "left"] })],
    ["v_slot", "its closed end", cut("vee", ["top", "front"])],
    ["chamfer", "its limit", cut("chamfer", ["first", "second"], atMost("distance", 0.5))],
  ])("leaves a %s that breaks %s to the standard class", async (title, _, own) => {
    expect(cutsOf(await openedWith(title, own))).toEqual([title]);
  });

  test.each([
    ["blind_hole", { diameter: 8, depth: 9 }, cut("drilling", ["top"], { parameters: { tipAngle: { default: 118 } } })],
    [
      "counterbore_hole",
      { diameter: 6, depth: 14, boreDiameter: 11, boreDepth: 5 },
      cut("counterbore", ["top", "bottom"]),
    ],
  ])("leaves a %s with a flat bottom that it cannot have", async (name, params, own) => {
    const engine = await opened([block(60, 40, 20), onTop("hole", name, params, 30, 20)], {
      library: libraryWith(own),
    });
    expect([cutsOf(engine), engine.report().valid]).toEqual([[name], true]);
  });

  test("gets the tool and the glyph of the standard class that it is like", async () => {
    const own = cut("box", ["top", "front", "back", "left", "right"]);
    const stock = { ...block(60, 40, 20), class: "stock" };
    const attach = Object.fromEntries(own.open.map((face) => [face, `base.${face}`]));
    const features = [stock, { id: "skim", class: "own", params: { depth: 1 }, attach }];
    const engine = await load([], { library: libraryWith(own), views: { manufacturing: { features } } });
    expect(engine.plan().setups[0].features[0].tool.type).toBe("face_mill");
    const glyphs = Object.fromEntries(
      catalogue(libraryWith(own)).manufacturing.map(({ name, glyph }) => [name, glyph]),
    );
    expect(glyphs.own).toEqual(glyphs.facing);
    expect(glyphs.own).not.toEqual(glyphs.step);
  });
});
