// The part as it was at a history entry, with the added and removed material in colour.
import type { Comparison } from "@manyview/part";
import { ChevronLeft, ChevronRight, Download, Tag } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import { useStore } from "zustand";
import { Button, IconButton } from "../controls/button.tsx";
import { Dialog } from "../controls/dialog.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { Input } from "../controls/input.tsx";
import { Select } from "../controls/select.tsx";
import { useAction } from "../controls/use-action.ts";
import { useQuery } from "../controls/use-query.ts";
import { formatVolume } from "../format.ts";
import { showEntry } from "../history/show-entry.ts";
import { useEditingRole, usePart, useSession } from "../session.ts";
import { download } from "../top-bar/export-menu.tsx";
import { MODELLING, type Mode, notify, setMode } from "../ui-state.ts";
import { COLOURS } from "./colours.ts";
import type { LayerSpec } from "./layer.tsx";
import { Legend } from "./legend.tsx";
import { ModeBar, Scene } from "./mode-bar.tsx";
import { Pane } from "./pane.tsx";

function NameVersion({ seq, close }: { seq: number; close(): void }): ReactNode {
  const session = useSession();
  const [name, setName] = useState("");
  const action = useAction();
  return (
    <Dialog title="Name this version" about={`The part as it was after entry ${seq}.`} close={close}>
      <form
        className="stack"
        action={() => action.run(() => session.post(`/history/${seq}/name`, { name }).then(close))}
      >
        <Input label="Version name" required placeholder="Rev A" value={name} change={setName} />
        <ErrorMessage>{action.error}</ErrorMessage>
        <Button type="submit" variant="primary" disabled={action.busy}>
          Name it
        </Button>
      </form>
    </Dialog>
  );
}

export function HistoryScene({ view, mode }: { view: string; mode: Mode & { kind: "history" } }): ReactNode {
  const session = useSession();
  const { ui, historyFeed } = session;
  const { units } = usePart();
  const [{ seq, against }, role, newest] = [
    mode,
    useEditingRole(),
    useStore(historyFeed.store, (state) => state.newest),
  ];
  const [isNaming, setNaming] = useState(false);
  // The later state is always `seq`, so that "added" means added as time went on.
  const request =
    against === "now" ? { view, seq: newest, against: seq } : { view, seq, against: Math.max(1, seq - 1) };
  const { value, error } = useQuery(
    async () => ({ ...(await session.query<Comparison>("compare", request)), request }),
    request,
  );
  const isCurrent = JSON.stringify(value?.request) === JSON.stringify(request);

  const [subject, layers] = useMemo((): [Comparison["kept"], LayerSpec[]] => {
    if (!value) return [[], []];
    const { kept, added, removed, inconsistent, volumes } = value;
    return [
      [...kept, ...added],
      [
        { name: "kept", chunks: kept, colour: COLOURS.metal, appearance: "solid" },
        {
          name: `Added ${formatVolume(volumes.added, units)}`,
          inLegend: true,
          chunks: added,
          colour: COLOURS.added,
          appearance: "solid",
        },
        {
          name: `Removed ${formatVolume(volumes.removed, units)}`,
          inLegend: true,
          chunks: removed,
          colour: COLOURS.removed,
          appearance: "x-ray",
        },
        {
          name: "The views disagreed here",
          inLegend: true,
          chunks: inconsistent,
          colour: COLOURS.inconsistent,
          appearance: "outline",
        },
      ],
    ];
  }, [value, units]);

  const restore = (): void =>
    session.attempt(async () => {
      await session.post(`/history/${seq}/restore`);
      setMode(ui, MODELLING);
      notify(ui, `The part was restored to entry ${seq}. You can undo this.`);
    });

  const bar = (
    <ModeBar label="An earlier state">
      <IconButton icon={ChevronLeft} label="Earlier entry" disabled={seq <= 1} onClick={() => showEntry(ui, seq - 1)} />
      <strong>Entry {seq}</strong>
      <IconButton
        icon={ChevronRight}
        label="Later entry"
        disabled={seq >= newest}
        onClick={() => showEntry(ui, seq + 1)}
      />
      <Select
        label="Colour the material"
        value={against}
        options={[
          ["previous", "Changes in this entry"],
          ["now", "Changes since this entry"],
        ]}
        choose={(chosen) => setMode(ui, { ...mode, against: chosen as typeof against })}
      />
      <output className="grow muted">{error ?? (isCurrent ? `In ${value?.view}` : "Loading…")}</output>
      {role !== "viewer" && <IconButton icon={Tag} label="Name this version" onClick={() => setNaming(true)} />}
      <IconButton
        icon={Download}
        label="Download it as a part file"
        onClick={() => download(session, `/history/${seq}`, ` ${seq}.part.json`)}
      />
      {role === "owner" && seq < newest && <Button onClick={restore}>Restore</Button>}
      {isNaming && <NameVersion seq={seq} close={() => setNaming(false)} />}
    </ModeBar>
  );
  return (
    <Scene bar={bar}>
      <Pane label={`The part at entry ${seq}`} subject={subject} layers={layers}>
        <Legend layers={layers} />
      </Pane>
    </Scene>
  );
}
