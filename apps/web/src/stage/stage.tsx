// The middle of the workbench: the tools, and whichever scene they have chosen.

import { Box, Boxes, Columns2, FlipHorizontal2, PanelRight, Play, Ruler, Slice } from "lucide-react";
import type { ReactNode } from "react";
import { Tool } from "../controls/button.tsx";
import { Select } from "../controls/choice.tsx";
import type { Section } from "../desk.ts";
import { Palette } from "../modelling/palette.tsx";
import { useDesk, useLive, usePart, useSession } from "../session.ts";
import { useColleagues } from "../top/people.tsx";
import { formatLength } from "../words.ts";
import { Bar } from "./bar.tsx";
import { CellsScene } from "./cells-scene.tsx";
import { boundsOf } from "./chunks.ts";
import { toggleMode, toggleSection } from "./commands.ts";
import { ModelScene } from "./model-scene.tsx";
import { MomentScene } from "./moment-scene.tsx";
import { Notices } from "./notices.tsx";
import { PlayScene } from "./play-scene.tsx";
import { ViewCube } from "./view-cube.tsx";

function Toolbar(): ReactNode {
  const session = useSession();
  const { desk } = session;
  const { views } = usePart();
  const { mode, sideBySide, section, showsStock, panel } = useDesk((state) => state);
  const modal = (kind: "measure" | "cells" | "play") => ({
    pressed: mode.kind === kind,
    onClick: () => toggleMode(session, kind),
  });
  return (
    <div className="toolbar">
      <Palette />
      <Tool
        icon={Columns2}
        label="Side by side"
        keys="B"
        pressed={sideBySide}
        disabled={Object.keys(views).length < 2}
        onClick={() => desk.setState({ sideBySide: !sideBySide })}
      >
        <span>Side by side</span>
      </Tool>
      <Tool
        icon={Slice}
        label="Section"
        keys="S"
        pressed={section !== undefined}
        onClick={() => toggleSection(session)}
      >
        <span>Section</span>
      </Tool>
      <Tool icon={Ruler} label="Measure" keys="M" {...modal("measure")}>
        <span>Measure</span>
      </Tool>
      <Tool
        icon={Box}
        label="Stock, as a ghost"
        pressed={showsStock}
        disabled={!views.manufacturing}
        onClick={() => desk.setState({ showsStock: !showsStock })}
      >
        <span>Stock</span>
      </Tool>
      <Tool icon={Boxes} label="Cells, exploded" {...modal("cells")}>
        <span>Cells</span>
      </Tool>
      <Tool icon={Play} label="Play the features one by one" {...modal("play")}>
        <span>Play</span>
      </Tool>
      <Tool
        icon={PanelRight}
        label="Side panel"
        aria-expanded={panel !== undefined}
        onClick={() => desk.setState({ panel: panel ? undefined : "checks" })}
      />
    </div>
  );
}

function SectionBar({ view, section }: { view: string; section: Section }): ReactNode {
  const { units } = usePart();
  const { min, max } = boundsOf(useLive(({ meshes }) => meshes[view]) ?? []);
  const session = useSession();
  const change = (patch: Partial<Section>): void => session.desk.setState({ section: { ...section, ...patch } });
  return (
    <Bar label="Section plane" close={() => toggleSection(session)}>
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
        value={section.share}
        onChange={({ target }) => change({ share: target.valueAsNumber })}
      />
      <output>
        {formatLength(min.lerp(max, section.share).getComponent(section.axis) || 0, units)} {units}
      </output>
      <Tool
        icon={FlipHorizontal2}
        label="Keep the other side"
        pressed={section.flipped}
        onClick={() => change({ flipped: !section.flipped })}
      />
    </Bar>
  );
}

function LeaderBar(): ReactNode {
  const { desk } = useSession();
  const leader = useDesk((state) => state.leader);
  const colleague = useColleagues().find(({ client }) => client === leader);
  return (
    colleague && (
      <Bar label="Following" close={() => desk.setState({ leader: undefined })}>
        <output className="grow">You see what {colleague.account.name} sees. Turn the part to stop.</output>
      </Bar>
    )
  );
}

export function Stage(): ReactNode {
  const { views } = usePart();
  const [mode, section, chosen] = [
    useDesk((state) => state.mode),
    useDesk((state) => state.section),
    useDesk((state) => state.view),
  ];
  // Until a view is opened, the stage shows the one that it would be opened from.
  const view = views[chosen] ? chosen : (Object.keys(views)[0] ?? chosen);
  return (
    <main className="middle">
      <Toolbar />
      <div className={`stage ${mode.kind}`}>
        <LeaderBar />
        {section && <SectionBar view={view} section={section} />}
        {mode.kind === "cells" ? (
          <CellsScene view={view} mode={mode} />
        ) : mode.kind === "play" ? (
          <PlayScene view={view} mode={mode} />
        ) : mode.kind === "moment" ? (
          <MomentScene view={view} mode={mode} />
        ) : (
          <ModelScene view={view} />
        )}
        <ViewCube />
        <Notices />
      </div>
    </main>
  );
}
