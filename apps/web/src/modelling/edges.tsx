// The edges of a chamfer or a fillet. Each is named by its two faces.

import { EVERY_INSTANCE, featureOf, splitFaceReference } from "@manyview/part";
import { Grip, X } from "lucide-react";
import type { ReactNode } from "react";
import { Button, IconButton } from "../controls/button.tsx";
import { Disclosure } from "../controls/disclosure.tsx";
import { useLive, useSession, useUi } from "../session.ts";
import { setMode } from "../ui-state.ts";
import { addEdges } from "./commands.ts";
import type { Editing, Values } from "./editing.ts";
import { FacePicker, textOf } from "./fields.tsx";

type Pair = [string, string];

function pairsOf({ get }: Editing): Pair[] {
  const [edge, edges] = [get("edge"), get("edges")];
  const stored = Array.isArray(edges) ? edges : edge === undefined ? [] : [edge];
  return stored.map((pair) => (Array.isArray(pair) ? [textOf(pair[0]), textOf(pair[1])] : ["", ""]));
}

/** A feature that has `edge` keeps that key, because a single edge ends differently from one in a list. */
const valuesFor = ({ get }: Editing, pairs: Pair[]): Values =>
  get("edges") === undefined && pairs.length === 1 ? { edge: pairs.flat() } : { edge: null, edges: pairs };

function EdgeRow({ editing, index }: { editing: Editing; index: number }): ReactNode {
  const { view, readOnly, set } = editing;
  const placed = useLive(({ report }) => report?.views[view]?.features);
  const pairs = pairsOf(editing);
  const pair = pairs[index] ?? ["", ""];
  const write = (faces: Pair): void => set(valuesFor(editing, pairs.with(index, faces)));
  const suffix = pairs.length > 1 ? ` of edge ${index + 1}` : "";

  const hosts = pair.map((face) => featureOf(splitFaceReference(face).feature));
  const patterns = hosts.filter((host) => (placed?.filter(({ id }) => featureOf(id) === host).length ?? 0) > 1);
  const isOnAll = pair.some((face) => face.includes(EVERY_INSTANCE));
  function toggled(reference: string): string {
    const { feature, face } = splitFaceReference(reference);
    const host = featureOf(feature);
    return patterns.includes(host) ? `${host}${isOnAll ? "" : EVERY_INSTANCE}.${face}` : reference;
  }

  return (
    <div className="edge-row">
      {(["First face", "Second face"] as const).map((label, side) => (
        <FacePicker
          key={label}
          editing={editing}
          label={label + suffix}
          face={pair[side]}
          purpose="on this side of the edge"
          take={({ face }) => write(side === 0 ? [face, pair[1]] : [pair[0], face])}
        />
      ))}
      {patterns.length > 0 && (
        <IconButton
          icon={Grip}
          label={`Every instance${suffix}`}
          pressed={isOnAll}
          disabled={readOnly}
          onClick={() => write([toggled(pair[0]), toggled(pair[1])])}
        />
      )}
      {pairs.length > 1 && !readOnly && (
        <IconButton
          icon={X}
          label={`Remove edge ${index + 1}`}
          onClick={() => set(valuesFor(editing, pairs.toSpliced(index, 1)))}
        />
      )}
    </div>
  );
}

export function Edges({ editing }: { editing: Editing }): ReactNode {
  const session = useSession();
  const { feature, readOnly } = editing;
  return (
    <Disclosure title="Edges" open>
      {[...pairsOf(editing).keys()].map((index) => (
        <EdgeRow key={index} editing={editing} index={index} />
      ))}
      {!readOnly && (
        <div className="row">
          <Button onClick={() => addEdges(session, feature, false)}>Add an edge</Button>
          <Button onClick={() => addEdges(session, feature, true)}>Add a loop</Button>
        </div>
      )}
    </Disclosure>
  );
}

/** While a blend is being placed: whether a click takes one edge or its whole loop. */
export function LoopChoice({ view }: { view: string }): ReactNode {
  const { ui, describe } = useSession();
  const mode = useUi((state) => state.mode);
  if (mode.kind !== "pick" || !mode.placing || describe(mode.placing.class, view)?.source !== "edge") return null;
  const { placing } = mode;
  return (
    <label className="row">
      <input
        type="checkbox"
        checked={placing.loop ?? false}
        onChange={({ target }) => setMode(ui, { ...mode, placing: { ...placing, loop: target.checked } })}
      />
      Whole loop
    </label>
  );
}
