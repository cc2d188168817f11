// npm run bench [-- SECTION...]: Manyview against its peers, in one run. docs/performance.md explains the method.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { Engine } from "@manyview/engine";
import { live } from "./live.ts";
import { editRound, engineFor, partOf, reportRound, shiftFor } from "./manyview.ts";
import { average, best, type Model, worst } from "./models.ts";
import { corpus, opening } from "./opening.ts";
import { type Peer, rebuild, replay } from "./peers.ts";
import { plot, type Series } from "./plot.ts";
import { figure, median, ratio, table } from "./table.ts";

const OPERATIONS = ["modify", "remove", "add"] as const;
const EDIT_NAMES = { modify: "move", remove: "remove", add: "add" };
type Times = Record<(typeof OPERATIONS)[number], number>;

const medians = (rounds: Times[]): Times =>
  Object.fromEntries(OPERATIONS.map((op) => [op, median(rounds.map((round) => round[op]))])) as Times;

/** The engines take turns, so that a slow spell of the machine falls on all alike. The first rounds only warm up. */
function editTimes(subjects: { engine: Engine; model: Model }[], rounds: number): Times[] {
  const all = Array.from({ length: rounds }, (_, round) =>
    subjects.map(({ engine, model }) => editRound(engine, model, round)),
  );
  return subjects.map((_, index) => medians(all.slice(Math.floor(rounds / 4)).map((round) => round[index])));
}

function peerTimes(peer: Peer, rounds: number, volume: number): Times {
  const all = Array.from({ length: rounds }, (_, round) => {
    const [modify, remove, add] = [peer.modify(shiftFor(round)), peer.remove(), peer.add()];
    if (Math.abs(add.volume / volume - 1) > 0.005) throw new Error(`A peer came to ${add.volume} mm³, not ${volume}`);
    return { modify: modify.time, remove: remove.time, add: add.time };
  });
  peer.close();
  return medians(all);
}

async function peers(): Promise<void> {
  const [rows, reports]: string[][][] = [[], []];
  // OpenCascade is given an easier worst case: crossing holes of diameters 6 and 5, which are nowhere tangent.
  for (const [model, forOpenCascade, rounds] of [
    [best(), best(), 120],
    [average(), average(), 120],
    [worst(), worst(40, 5), 12],
  ] as const) {
    const engines = [await engineFor(model, false), await engineFor(model, true)];
    const volumeOf = (engine: Engine): number => engine.report().views.design.volume;
    const [alone, followed] = editTimes(
      engines.map((engine) => ({ engine, model })),
      rounds,
    );
    const manifold = peerTimes(await rebuild(model), 9, volumeOf(engines[0]));
    const openCascade = peerTimes(
      await replay(forOpenCascade),
      model.name === "worst" ? 1 : 3,
      volumeOf(await engineFor(forOpenCascade, false)),
    );
    const reported = median(
      Array.from({ length: rounds / 4 + 1 }, (_, round) => reportRound(engines[1], model, round)).slice(1),
    );
    reports.push([model.name, figure(reported), ratio(openCascade.modify / reported)]);
    for (const op of OPERATIONS) {
      rows.push([
        model.name,
        EDIT_NAMES[op],
        ...[alone, followed, openCascade, manifold].map((times) => figure(times[op])),
        ...[openCascade, manifold].map((times) => ratio(times[op] / followed[op])),
      ]);
    }
  }
  table(
    "An edit of the middle hole",
    [
      "model",
      "edit",
      "design view only (ms)",
      "both views (ms)",
      "OpenCascade (ms)",
      "manifold-3d (ms)",
      "speed-up over OpenCascade",
      "speed-up over manifold-3d",
    ],
    rows,
  );
  table(
    "A move and then the whole report",
    ["model", "move and report, both views (ms)", "speed-up over OpenCascade"],
    reports,
  );
}

async function scaling(): Promise<void> {
  const rows: string[][] = [];
  const series: Series[] = [];
  for (const [make, sizes, dashed] of [
    [best, [10, 30, 100, 300, 1000], false],
    [average, [3, 10, 33, 100, 330], true],
  ] as const) {
    const models = sizes.map((size) => make(size));
    const subjects = [];
    for (const model of models) subjects.push({ model, engine: await engineFor(model, true) });
    const times = editTimes(subjects, 120);
    const [small, large] = [times[2], times[4]];
    const { name } = models[0];
    for (const op of OPERATIONS)
      rows.push([name, EDIT_NAMES[op], figure(small[op]), figure(large[op]), ratio(large[op] / small[op])]);

    const modifyWith = async (peer: (model: Model) => Promise<Peer>, some: Model[]): Promise<Series["points"]> => {
      const points: Series["points"] = [];
      for (const model of some) {
        const each = await peer(model);
        points.push([model.features.length, median([0, 1, 2].map((round) => each.modify(shiftFor(round)).time))]);
        each.close();
      }
      return points;
    };
    series.push(
      {
        label: `OpenCascade, ${name}`,
        colour: "#c2410c",
        dashed,
        points: await modifyWith(replay, models.slice(0, 3)),
      },
      { label: `manifold-3d, ${name}`, colour: "#6b7280", dashed, points: await modifyWith(rebuild, models) },
      {
        label: `Manyview, ${name}`,
        colour: "#1d4ed8",
        dashed,
        points: models.map((model, i) => [model.features.length, times[i].modify]),
      },
    );
  }
  table(
    "The same edits with ten times the features, with both views open",
    ["model", "edit", "100 features (ms)", "1,000 features (ms)", "ratio of the times"],
    rows,
  );
  if (process.argv.includes("--plot"))
    writeFileSync("docs/images/cost-against-size.svg", plot("Moving the middle hole, in ms", "features", series));
}

const LOADS = { best: [best, 100], average: [average, 33] } as const;

/** Runs in a process of its own, so that the load is cold and the memory is the part's alone. */
async function loadOnce(name: keyof typeof LOADS, factor: number): Promise<void> {
  const [make, size] = LOADS[name];
  const part = partOf(make(size * factor));
  await Engine.load({ ...part, views: {} });
  const start = performance.now();
  const engine = await Engine.load(part);
  const time = performance.now() - start;
  const alone = process.resourceUsage().maxRSS / 1024;
  engine.open("manufacturing");
  console.log(JSON.stringify({ time, alone, both: process.resourceUsage().maxRSS / 1024 }));
}

function loading(): void {
  const rows = Object.keys(LOADS).map((name) => {
    const [small, large] = [1, 10].map((factor) => {
      const runs = [1, 2, 3].map(() =>
        JSON.parse(String(execFileSync(process.execPath, [process.argv[1], "--load", name, String(factor)]))),
      );
      return Object.fromEntries(["time", "alone", "both"].map((key) => [key, median(runs.map((run) => run[key]))]));
    });
    const memory = [`${figure(large.alone)} MB`, `${figure(large.both)} MB`];
    return [name, figure(small.time), figure(large.time), ratio(large.time / small.time), ...memory];
  });
  table(
    "Loading in a new process, and its highest memory with 1,000 features",
    [
      "model",
      "100 features (ms)",
      "1,000 features (ms)",
      "ratio of the times",
      "memory after loading",
      "memory after opening manufacturing",
    ],
    rows,
  );
}

const SECTIONS = { peers, scaling, loading, live, opening, corpus };
const words = process.argv.slice(2);
if (words[0] === "--load") await loadOnce(words[1] as keyof typeof LOADS, Number(words[2]));
else {
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`);
  const chosen = Object.keys(SECTIONS).filter((name) => words.includes(name));
  for (const [name, run] of Object.entries(SECTIONS)) if (chosen.length === 0 || chosen.includes(name)) await run();
}
