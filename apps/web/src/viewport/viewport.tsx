// The middle of the workbench: the toolbar, and the scene of the current mode.

import { Box, Boxes, Columns2, FlipHorizontal2, PanelRight, Play, Ruler, Slice } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton } from "../controls/button.tsx";
import { Select } from "../controls/select.tsx";
import { formatLength } from "../format.ts";
import { Palette } from "../modelling/palette.tsx";
import { useLive, usePart, useSession, useUi } from "../session.ts";
import { useColleagues } from "../top-bar/people.tsx";
import type { Section } from "../ui-state.ts";
import { CellsScene } from "./cells-scene.tsx";
import { boundsOf } from "./chunks.ts";
import { toggleMode, toggleSection } from "./commands.ts";
import { HistoryScene } from "./history-scene.tsx";
import { ModeBar } from "./mode-bar.tsx";
import { ModelScene } from "./model-scene.tsx";
import { Notifications } from "./notifications.tsx";
import { PlayScene } from "./play-scene.tsx";
import { ViewCube } from "./view-cube.tsx";

function Toolbar(): ReactNode {
  const session = useSession();
  const { ui } = session;
  const { views } = usePart();
  const { mode, sideBySide, section, showsStock, panel } = useUi((state) => state);
  const modeButton = (kind: "measure" | "cells" | "play") => ({
    pressed: mode.kind === kind,
    onClick: () => toggleMode(session, kind),
  });
  return (
    <div className="toolbar">
      <Palette />
      <IconButton
        icon={Columns2}
        label="Side by side"
        keys="B"
        pressed={sideBySide}
        disabled={Object.keys(views).length < 2}
        onClick={() => ui.setState({ sideBySide: !sideBySide })}
      >
        <span>Side by side</span>
      </IconButton>
      <IconButton
        icon={Slice}
        label="Section"
        keys="S"
        pressed={section !== undefined}
        onClick={() => toggleSection(session)}
      >
        <span>Section</span>
      </IconButton>
      <IconButton icon={Ruler} label="Measure" keys="M" {...modeButton("measure")}>
        <span>Measure</span>
      </IconButton>
      <IconButton
        icon={Box}
        label="Stock, shown transparent"
        pressed={showsStock}
        disabled={!views.manufacturing}
        onClick={() => ui.setState({ showsStock: !showsStock })}
      >
        <span>Stock</span>
      </IconButton>
      <IconButton icon={Boxes} label="Cells, in an exploded view" {...modeButton("cells")}>
        <span>Cells</span>
      </IconButton>
      <IconButton icon={Play} label="Play the features one by one" {...modeButton("play")}>
        <span>Play</span>
      </IconButton>
      <IconButton
        icon={PanelRight}
        label="Side panel"
        aria-expanded={panel !== undefined}
        onClick={() => ui.setState({ panel: panel ? undefined : "checks" })}
      />
    </div>
  );
}

function SectionBar({ view, section }: { view: string; section: Section }): ReactNode {
  const { units } = usePart();
  const { min, max } = boundsOf(useLive(({ meshes }) => meshes[view]) ?? []);
  const session = useSession();
  const change = (patch: Partial<Section>): void => session.ui.setState({ section: { ...section, ...patch } });
  return (
    <ModeBar label="Section plane" close={() => toggleSection(session)}>
      <Select
        label="Section across"
        value={String(section.axis)}
        options={[
          ["0", "Across X"],
          ["1", "Across Y"],
          ["2", "Across Z"],
        ]}
        choose={(axis) => change({ axis: Number(axis) as Section["axis"] })}
      />
      <input
        className="grow"
        type="range"
        aria-label="Section position"
        max={1}
        step={0.002}
        value={section.fraction}
        onChange={({ target }) => change({ fraction: target.valueAsNumber })}
      />
      <output>
        {formatLength(min.lerp(max, section.fraction).getComponent(section.axis) || 0, units)} {units}
      </output>
      <IconButton
        icon={FlipHorizontal2}
        label="Keep the other side"
        pressed={section.flipped}
        onClick={() => change({ flipped: !section.flipped })}
      />
    </ModeBar>
  );
}

function FollowingBar(): ReactNode {
  const { ui } = useSession();
  const followedClient = useUi((state) => state.followedClient);
  const colleague = useColleagues().find(({ client }) => client === followedClient);
  return (
    colleague && (
      <ModeBar label="Following" close={() => ui.setState({ followedClient: undefined })}>
        <output className="grow">You see what {colleague.account.name} sees. Rotate the part to stop following.</output>
      </ModeBar>
    )
  );
}

export function Viewport(): ReactNode {
  const { views } = usePart();
  const [mode, section, chosen] = [
    useUi((state) => state.mode),
    useUi((state) => state.section),
    useUi((state) => state.view),
  ];
  // A view that is not open has no mesh yet, so the first open view is shown instead.
  const view = views[chosen] ? chosen : (Object.keys(views)[0] ?? chosen);
  return (
    <main className="main-column">
      <Toolbar />
      <div className={`viewport ${mode.kind}`}>
        <FollowingBar />
        {section && <SectionBar view={view} section={section} />}
        {mode.kind === "cells" ? (
          <CellsScene view={view} mode={mode} />
        ) : mode.kind === "play" ? (
          <PlayScene view={view} mode={mode} />
        ) : mode.kind === "history" ? (
          <HistoryScene view={view} mode={mode} />
        ) : (
          <ModelScene view={view} />
        )}
        <ViewCube />
        <Notifications />
      </div>
    </main>
  );
}
