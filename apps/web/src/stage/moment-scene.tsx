// The part as it stood at a history entry, with the material that came and went.
import type { Comparison } from "@manyview/part";
import { ChevronLeft, ChevronRight, Download, Tag } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import { useStore } from "zustand";
import { Button, Tool } from "../controls/button.tsx";
import { Select } from "../controls/choice.tsx";
import { Dialog } from "../controls/dialog.tsx";
import { Input } from "../controls/input.tsx";
import { Problem } from "../controls/problem.tsx";
import { useAction } from "../controls/use-action.ts";
import { useAnswer } from "../controls/use-answer.ts";
import { enter, MODELLING, type Mode, say } from "../desk.ts";
import { showMoment } from "../history/moment.ts";
import { useLive, usePart, useSession } from "../session.ts";
import { download } from "../top/export-menu.tsx";
import { formatVolume } from "../words.ts";
import { Bar, Scene } from "./bar.tsx";
import { COLOURS } from "./colours.ts";
import type { LayerSpec } from "./layer.tsx";
import { Legend } from "./legend.tsx";
import { Pane } from "./pane.tsx";

function NameVersion({ seq, close }: { seq: number; close(): void }): ReactNode {
  const session = useSession();
  const [name, setName] = useState("");
  const action = useAction();
  return (
    <Dialog title="Name this version" about={`The part as it stood after entry ${seq}.`} close={close}>
      <form
        className="rows"
        action={() => action.run(() => session.post(`/history/${seq}/name`, { name }).then(close))}
      >
        <Input label="Version name" required placeholder="Rev A" value={name} change={setName} />
        <Problem>{action.error}</Problem>
        <Button type="submit" look="primary" disabled={action.busy}>
          Name it
        </Button>
      </form>
    </Dialog>
  );
}

export function MomentScene({ view, mode }: { view: string; mode: Mode & { kind: "moment" } }): ReactNode {
  const session = useSession();
  const { desk, journal } = session;
  const { units } = usePart();
  const [{ seq, against }, role, newest] = [
    mode,
    useLive((state) => state.role),
    useStore(journal.store, (state) => state.newest),
  ];
  const [isNaming, setNaming] = useState(false);
  // What is added is always what the later of the two states has.
  const question =
    against === "now" ? { view, seq: newest, against: seq } : { view, seq, against: Math.max(1, seq - 1) };
  const { value, error } = useAnswer(
    async () => ({ ...(await session.ask<Comparison>("compare", question)), question }),
    question,
  );
  const isCurrent = JSON.stringify(value?.question) === JSON.stringify(question);

  const [subject, layers] = useMemo((): [Comparison["kept"], LayerSpec[]] => {
    if (!value) return [[], []];
    const { kept, added, removed, inconsistent, volumes } = value;
    return [
      [...kept, ...added],
      [
        { name: "kept", chunks: kept, colour: COLOURS.metal, look: "solid" },
        {
          name: `Added ${formatVolume(volumes.added, units)}`,
          isListed: true,
          chunks: added,
          colour: COLOURS.added,
          look: "solid",
        },
        {
          name: `Removed ${formatVolume(volumes.removed, units)}`,
          isListed: true,
          chunks: removed,
          colour: COLOURS.removed,
          look: "x-ray",
        },
        {
          name: "The views disagreed here",
          isListed: true,
          chunks: inconsistent,
          colour: COLOURS.inconsistent,
          look: "outline",
        },
      ],
    ];
  }, [value, units]);

  const restore = (): void =>
    session.attempt(async () => {
      await session.post(`/history/${seq}/restore`);
      enter(desk, MODELLING);
      say(desk, `The part is as it was after entry ${seq}. Undo takes that back.`);
    });

  const bar = (
    <Bar label="An earlier state">
      <Tool icon={ChevronLeft} label="Earlier entry" disabled={seq <= 1} onClick={() => showMoment(desk, seq - 1)} />
      <strong>Entry {seq}</strong>
      <Tool
        icon={ChevronRight}
        label="Later entry"
        disabled={seq >= newest}
        onClick={() => showMoment(desk, seq + 1)}
      />
      <Select
        label="Colour the material"
        value={against}
        options={[
          ["previous", "What it changed"],
          ["now", "What has changed since"],
        ]}
        choose={(chosen) => enter(desk, { ...mode, against: chosen as typeof against })}
      />
      <output className="grow quiet">{error ?? (isCurrent ? `In ${value?.view}` : "Loading…")}</output>
      {role !== "viewer" && <Tool icon={Tag} label="Name this version" onClick={() => setNaming(true)} />}
      <Tool
        icon={Download}
        label="Download it as a part file"
        onClick={() => download(session, `/history/${seq}`, ` ${seq}.part.json`)}
      />
      {role === "owner" && seq < newest && <Button onClick={restore}>Restore</Button>}
      {isNaming && <NameVersion seq={seq} close={() => setNaming(false)} />}
    </Bar>
  );
  return (
    <Scene bar={bar}>
      <Pane label={`The part at entry ${seq}`} subject={subject} layers={layers}>
        <Legend layers={layers} />
      </Pane>
    </Scene>
  );
}
