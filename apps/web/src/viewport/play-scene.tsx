// Plays a view's features one by one, from its first body to the finished part.
import { featureOf, type MeshChunk, type PartialView } from "@manyview/part";
import { ChevronLeft, ChevronRight, Pause, Play } from "lucide-react";
import { type ReactNode, useEffect, useMemo } from "react";
import { IconButton } from "../controls/button.tsx";
import { useQuery } from "../controls/use-query.ts";
import { useLive, useSession } from "../session.ts";
import { type Mode, setMode } from "../ui-state.ts";
import { facesOf } from "./chunks.ts";
import { COLOURS } from "./colours.ts";
import { ModeBar, Scene } from "./mode-bar.tsx";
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
  const { ui } = session;
  const revision = useLive((state) => state.revision);
  const whole = useLive(({ meshes }) => meshes[view] ?? NO_CHUNKS);
  const { value, error } = useQuery(
    async () => ({ count, ...(await session.query<PartialView>("stage", { view, count })) }),
    [view, count, revision],
  );
  const { order = [], chunks = NO_CHUNKS, count: shown = 0 } = value ?? {};
  const current = order[shown - 1];
  const newestFaces = useMemo(
    () => facesOf(chunks, ({ feature }) => shown > 1 && featureOf(feature) === current),
    [chunks, current, shown],
  );
  const go = (next: number, runs = false): void => setMode(ui, { kind: "play", count: next, running: runs });

  useEffect(() => ui.setState({ selected: current }), [ui, current]);
  useEffect(() => {
    if (!running || shown !== count) return;
    const next = Math.min(count + 1, order.length);
    const timer = setTimeout(() => setMode(ui, { kind: "play", count: next, running: next < order.length }), STEP_MS);
    return () => clearTimeout(timer);
  }, [ui, running, shown, count, order.length]);

  const bar = (
    <ModeBar label="Playing the features">
      <IconButton
        icon={running ? Pause : Play}
        label={running ? "Pause" : "Continue"}
        onClick={() => go(count < order.length ? count : 1, !running)}
      />
      <IconButton icon={ChevronLeft} label="Previous feature" disabled={count <= 1} onClick={() => go(count - 1)} />
      <IconButton
        icon={ChevronRight}
        label="Next feature"
        disabled={count >= order.length}
        onClick={() => go(count + 1)}
      />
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
    </ModeBar>
  );
  return (
    <Scene bar={bar}>
      <Pane
        label="The part so far"
        subject={whole}
        layers={[
          { name: "part", chunks, colour: COLOURS.metal, appearance: "solid" },
          { name: "newest", chunks: newestFaces, colour: COLOURS.selected, appearance: "tint" },
        ]}
      />
    </Scene>
  );
}
