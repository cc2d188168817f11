import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  add,
  block,
  classesOf,
  find,
  findingsOf,
  load,
  onTop,
  reloaded,
  remove,
  set,
  stored,
  throughHole,
  throughSlot,
} from "../../../../test/support/parts.ts";
import { baseIn, featureIn, looseFeature, runs, setting } from "../../../../test/support/random-parts.ts";

const first = (engine, kind) => findingsOf(engine).find((finding) => finding.kind === kind);
const labels = (engine, kind) => first(engine, kind).fixes.map(({ label }) => label);
const take = (engine, kind, label) =>
  engine.apply(first(engine, kind).fixes.find((fix) => fix.label.includes(label)).ops);
const volume = (engine) => engine.report().views.design.volume;

const hole = onTop("hole", "blind_hole", { diameter: 10, depth: 15 }, 40, 30);
const underneath = {
  ...throughSlot("slot", 20, 18, 40),
  attach: { top: "base.bottom", front: "base.back", back: "base.front" },
};

describe("a blind hole that a slot opens from below", () => {
  const opened = () => load([block(80, 60, 30), hole, underneath]);

  test("is told what it has become, by what, and where to look", async () => {
    expect(first(await opened(), "transmutation")).toMatchObject({
      severity: "error",
      features: ["hole", "slot"],
      message: 'Blind hole "hole" has become a through hole. Its bottom is removed by "slot".',
      highlight: [{ feature: "hole", face: "bottom" }, { feature: "slot" }],
    });
  });

  test("is offered its new class first, then the nearest valid values", async () => {
    const engine = await opened();
    expect(labels(engine, "transmutation")).toEqual([
      'Change "hole" to a through hole',
      'Allow this for "hole"',
      'Change "hole": set its depth to 11',
      'Change "slot": set its depth to 14',
      'Remove "hole"',
    ]);
    const before = volume(engine);
    expect(take(engine, "transmutation", "to a through hole").valid).toBe(true);
    expect(volume(engine)).toBe(before);
  });
});

test("a change of class that turns a feature leaves its dependents on the same faces", async () => {
  const engine = await load([
    block(80, 60, 30),
    { ...onTop("p", "pocket", { width: 30, length: "2 * 10", depth: 10 }, 40, 10), note: "keep" },
    {
      id: "side",
      class: "blind_hole",
      params: { diameter: 4, depth: 5 },
      attach: { top: "p.right" },
      at: { origin: [0, 10, 25] },
    },
  ]);
  const before = [volume(engine), find(engine, "design", "side").bounds];
  take(engine, "transmutation", "blind slot");
  expect(findingsOf(engine)).toEqual([]);
  expect([volume(engine), find(engine, "design", "side").bounds]).toEqual(before);
  expect(stored(engine, "design", "p")).toMatchObject({
    class: "blind_slot",
    note: "keep",
    attach: { top: "base.top" },
    params: { length: "2 * 10" },
  });
});

test("a depth that a step has shortened gives its effective value, and is attached to the step", async () => {
  const step = {
    id: "step",
    class: "step",
    params: { width: 55, depth: 5 },
    attach: { top: "base.top", left: "base.left", front: "base.front", back: "base.back" },
  };
  const engine = await load([block(80, 60, 30), hole, step]);
  expect(first(engine, "geometric").message).toBe(
    'Blind hole "hole" reaches into "step". Its depth is 15 mm, but only 10 mm of that removes material.',
  );
  take(engine, "geometric", "attach its top to step.bottom");
  expect(stored(engine, "design", "hole")).toMatchObject({ params: { depth: 10 }, attach: { top: "step.bottom" } });
});

test("a sealed hole is offered a way out through its lid", async () => {
  const engine = await load([
    block(80, 60, 30),
    hole,
    onTop("lid", "protrusion", { width: 30, length: 30, height: 5 }, 40, 30),
  ]);
  expect(first(engine, "closure")).toMatchObject({
    features: ["hole", "lid"],
    cells: [{ bounds: { min: [35, 25, 15], max: [45, 35, 30] } }],
  });
  expect(take(engine, "closure", "attach its top to lid.top").valid).toBe(true);
});

test("two cuts that are sealed together are one closure", async () => {
  const cover = onTop("lid", "protrusion", { width: 40, length: 30, height: 5 }, 40, 30);
  const engine = await load([
    block(80, 60, 30),
    hole,
    onTop("other", "blind_hole", { diameter: 10, depth: 9 }, 46, 30),
    cover,
  ]);
  expect(findingsOf(engine).filter(({ kind }) => kind === "closure")).toMatchObject([
    { features: ["hole", "other", "lid"] },
  ]);
});

test("a slot that parts the plate is offered the depth that does not", async () => {
  const engine = await load([block(80, 60, 30), throughSlot("slot", 10, 30, 40)]);
  expect(first(engine, "disconnection").message).toBe('The part is cut into 2 pieces by "slot".');
  expect(take(engine, "disconnection", "set its depth to 29").valid).toBe(true);
});

describe("removing a feature that others depend on", () => {
  const rib = {
    ...onTop("rib", "rib", { width: 6, length: 20, height: 20 }, 40, 30),
    attach: { bottom: "slot.bottom" },
  };
  const orphaned = async () => {
    const engine = await load([block(80, 60, 30), throughSlot("slot", 30, 15, 40), rib]);
    engine.apply([remove("design", "slot")]);
    return engine;
  };

  test("keeps them, and offers to leave, re-attach or remove them", async () => {
    const engine = await orphaned();
    expect(stored(engine, "design", "rib")).toEqual(rib);
    expect(first(engine, "missing-reference").message).toBe(
      '"rib" cannot be placed by its attach.bottom. There is no feature slot.',
    );
    expect(labels(engine, "missing-reference")).toEqual([
      'Keep the last valid size and place of "rib"',
      'Attach the bottom of "rib" to base.top',
      'Remove attach.bottom from "rib"',
      'Remove "rib"',
    ]);
    take(engine, "missing-reference", "Keep the last valid");
    expect(find(engine, "design", "rib").bounds).toEqual({ min: [37, 20, 15], max: [43, 40, 35] });
  });

  test("still offers to re-attach them after saving", async () => {
    const engine = await reloaded(await orphaned());
    expect(take(engine, "missing-reference", "to base.top").valid).toBe(true);
  });
});

test("a size out of range is offered the nearest value in range, in the part's units", async () => {
  const engine = await load(
    [block(4, 3, 1), onTop("p", "pocket", { width: 1, length: 2, depth: 0.5, cornerRadius: 0.6 }, 2, 1.5)],
    { units: "in" },
  );
  expect(first(engine, "dimension").fixes[0].ops).toEqual([set("design", "p", { params: { cornerRadius: 0.5 } })]);
});

test("a step whose open side is named wrongly is a warning, and can be turned", async () => {
  const engine = await load([
    block(80, 60, 30),
    { id: "s", class: "step", params: { width: 20, length: 60, depth: 5 }, at: { origin: [70, 30, 30] } },
  ]);
  expect(findingsOf(engine)).toMatchObject([{ kind: "misoriented", severity: "warning" }]);
  take(engine, "misoriented", "Turn");
  expect(findingsOf(engine)).toEqual([]);
});

test("a feature that is swallowed comes back when what swallowed it goes", async () => {
  const engine = await load([block(80, 60, 30), hole, throughHole("other", 4, 10, 10)]);
  engine.apply([add("design", throughSlot("slot", 20, 20, 40))]);
  expect(findingsOf(engine)).toMatchObject([{ kind: "absorption", features: ["hole", "slot"] }]);
  engine.apply([remove("design", "slot")]);
  expect(findingsOf(engine)).toEqual([]);
  expect(classesOf(engine, "design")).toEqual({ block: 1, blind_hole: 1, through_hole: 1 });
});

describe("on random parts", () => {
  const modest = setting.filter(({ step }) => step < 100);
  const featureLists = (minLength, maxLength) => fc.noBias(fc.array(looseFeature, { minLength, maxLength }));
  const build = (where, list) => [baseIn(where), ...list.map((each, index) => featureIn(where, `f${index}`, each))];

  test("every fix offered clears its finding, and the first keeps the shape", { tags: ["slow"] }, async () => {
    const kinds = new Set();
    let tried = 0;
    await fc.assert(
      fc.asyncProperty(modest, featureLists(2, 4), async (where, list) => {
        const features = build(where, list);
        const engine = await load(features);
        for (const {
          kind,
          features: [affected],
          fixes,
        } of findingsOf(engine)) {
          expect(fixes.length).toBeGreaterThan(0);
          for (const [index, { ops, label }] of fixes.entries()) {
            const fixed = await load(features);
            fixed.apply(ops);
            const left = findingsOf(fixed).filter(
              (finding) => finding.kind === kind && finding.features[0] === affected,
            );
            expect(left, `${kind}: ${label}`).toEqual([]);
            if (index === 0 && find(engine, "design", affected).bounds)
              expect(volume(fixed) / volume(engine), label).toBeCloseTo(1, 4);
            tried++;
          }
          kinds.add(kind);
        }
      }),
      runs(20),
    );
    expect(tried).toBeGreaterThan(80);
    expect(kinds.size).toBeGreaterThan(4);
  });

  test("checking the interaction scope finds just what checking the whole part does", { tags: ["slow"] }, async () => {
    const edits = fc.noBias(
      fc.array(fc.tuple(fc.nat(5), fc.option(looseFeature, { freq: 4 })), { minLength: 4, maxLength: 4 }),
    );
    const summary = (engine) => ({
      volume: Number(volume(engine).toPrecision(5)),
      findings: findingsOf(engine).map(({ fixes, cells, ...finding }) => finding),
    });
    let found = 0;
    await fc.assert(
      fc.asyncProperty(modest, featureLists(3, 4), edits, async (where, list, steps) => {
        const engine = await load(build(where, list));
        for (const [index, each] of steps) {
          const [id, old] = [`f${index}`, stored(engine, "design", `f${index}`)];
          const feature = each && featureIn(where, id, each);
          engine.accept([
            {
              kind: "feature",
              view: "design",
              id,
              before: old ?? null,
              after: feature && { ...feature, prevails: old?.prevails },
            },
          ]);
        }
        expect(summary(engine)).toEqual(summary(await reloaded(engine)));
        found += findingsOf(engine).length;
      }),
      runs(20),
    );
    expect(found).toBeGreaterThan(20);
  });

  test("findings do not depend on the order in which cuts were made", { tags: ["slow"] }, async () => {
    const summary = (engine) =>
      findingsOf(engine)
        .map(({ message }) => message)
        .sort();
    await fc.assert(
      fc.asyncProperty(modest, featureLists(3, 5), async (where, list) => {
        const [base, ...rest] = build(where, list);
        const cuts = rest.filter((feature) => feature.class !== "protrusion");
        expect(summary(await load([base, ...cuts.toReversed()]))).toEqual(summary(await load([base, ...cuts])));
      }),
      runs(12),
    );
  });
});
