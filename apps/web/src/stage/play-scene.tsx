// A view's features one by one, from its body to the part.
import { featureOf, type MeshChunk, type PartialView } from "@manyview/part";
import { ChevronLeft, ChevronRight, Pause, Play } from "lucide-react";
import { type ReactNode, useEffect, useMemo } from "react";
import { Tool } from "../controls/button.tsx";
import { useAnswer } from "../controls/use-answer.ts";
import { enter, type Mode } from "../desk.ts";
import { useLive, useSession } from "../session.ts";
import { Bar, Scene } from "./bar.tsx";
import { facesOf } from "./chunks.ts";
import { COLOURS } from "./colours.ts";
import { Pane } from "./pane.tsx";

const STEP_MS = 900;
const NO_CHUNKS: MeshChunk[] = [];

export function PlayScene({
  view,
  mode: { count, running },
}: {
  view: string;
  mode: Mode & { kind: "play" };
}): ReactNode {
  const session = useSession();
  const { desk } = session;
  const revision = useLive((state) => state.revision);
  const whole = useLive(({ meshes }) => meshes[view] ?? NO_CHUNKS);
  const { value, error } = useAnswer(
    async () => ({ count, ...(await session.ask<PartialView>("stage", { view, count })) }),
    [view, count, revision],
  );
  const { order = [], chunks = NO_CHUNKS, count: shown = 0 } = value ?? {};
  const current = order[shown - 1];
  const lit = useMemo(
    () => facesOf(chunks, ({ feature }) => shown > 1 && featureOf(feature) === current),
    [chunks, current, shown],
  );
  const go = (next: number, runs = false): void => enter(desk, { kind: "play", count: next, running: runs });

  useEffect(() => desk.setState({ selected: current }), [desk, current]);
  useEffect(() => {
    if (!running || shown !== count) return;
    const next = Math.min(count + 1, order.length);
    const timer = setTimeout(() => enter(desk, { kind: "play", count: next, running: next < order.length }), STEP_MS);
    return () => clearTimeout(timer);
  }, [desk, running, shown, count, order.length]);

  const bar = (
    <Bar label="Playing the features">
      <Tool
        icon={running ? Pause : Play}
        label={running ? "Pause" : "Go on"}
        onClick={() => go(count < order.length ? count : 1, !running)}
      />
      <Tool icon={ChevronLeft} label="Previous feature" disabled={count <= 1} onClick={() => go(count - 1)} />
      <Tool icon={ChevronRight} label="Next feature" disabled={count >= order.length} onClick={() => go(count + 1)} />
      <input
        type="range"
        aria-label="Features made"
        min={1}
        max={order.length}
        value={count}
        onChange={({ target }) => go(target.valueAsNumber)}
      />
      <output className="grow" aria-label="Step">
        {error ?? (current && `${shown} of ${order.length}: ${current}`)}
      </output>
    </Bar>
  );
  return (
    <Scene bar={bar}>
      <Pane
        label="The part so far"
        subject={whole}
        layers={[
          { name: "part", chunks, colour: COLOURS.metal, look: "solid" },
          { name: "newest", chunks: lit, colour: COLOURS.selected, look: "tint" },
        ]}
      />
    </Scene>
  );
}
