// The viewport while modelling, picking a face or measuring: one view, or two side by side.

import { type ReactNode, useMemo, useState } from "react";
import { Button } from "../controls/button.tsx";
import { LoopChoice } from "../modelling/edges.tsx";
import { useLive, usePart, useSession, useUi } from "../session.ts";
import { middleOf, nameOf } from "./chunks.ts";
import { submitHit } from "./commands.ts";
import { Measurements } from "./measure.tsx";
import { ModeBar, Scene } from "./mode-bar.tsx";
import { ModelPane } from "./model-pane.tsx";

/** The browser's list of suggestions is slow when it is long. Typing narrows it. */
const MAX_SUGGESTIONS = 100;

/** Picks a face by its name: for hidden faces, and for working without a pointer. */
function FaceChooser({ view, isAwaited }: { view: string; isAwaited: boolean }): ReactNode {
  const session = useSession();
  const mesh = useLive(({ meshes }) => meshes[view]);
  const names = useMemo(() => [...new Set(mesh?.flatMap(({ faces }) => faces.map(nameOf)))].sort(), [mesh]);
  const [name, setName] = useState("");

  const choose = (): void =>
    session.attempt(() => {
      const hit = middleOf(mesh ?? [], name.trim());
      if (!hit) throw new Error(`The part has no face "${name}". Type a name such as ${names[0]}.`);
      setName("");
      return submitHit(session, hit, view);
    });

  return (
    <form className="inline" action={choose}>
      <input
        // biome-ignore lint/a11y/noAutofocus: picking a face is the only next step
        autoFocus={isAwaited}
        aria-label="Face"
        placeholder="or type its name"
        list="faces"
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      <datalist id="faces">
        {names
          .filter((each) => each.includes(name))
          .slice(0, MAX_SUGGESTIONS)
          .map((each) => (
            <option key={each} value={each} />
          ))}
      </datalist>
      {name && <Button type="submit">Use</Button>}
    </form>
  );
}

export function ModelScene({ view }: { view: string }): ReactNode {
  const { views } = usePart();
  const [mode, sideBySide] = [useUi((state) => state.mode), useUi((state) => state.sideBySide)];
  const other = Object.keys(views).find((name) => name !== view);
  const shown = Object.keys(views).filter((name) => name === view || (sideBySide && name === other));
  const bar = (mode.kind === "pick" || mode.kind === "measure") && (
    <ModeBar label={mode.kind === "pick" ? "Choosing a face" : "Measuring"}>
      {mode.kind === "pick" ? <output className="grow">{mode.prompt}</output> : <Measurements hits={mode.hits} />}
      <LoopChoice view={view} />
      <FaceChooser view={view} isAwaited={mode.kind === "pick"} />
    </ModeBar>
  );
  return (
    <Scene bar={bar}>
      {/* The keys are positions, so that a pane keeps its WebGL context when the view changes. */}
      {shown.map((name, index) => (
        <ModelPane key={index === 0 ? "first" : "second"} view={name} isAlone={shown.length === 1} />
      ))}
    </Scene>
  );
}
