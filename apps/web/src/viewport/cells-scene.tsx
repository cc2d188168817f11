// The cellular model, exploded, with the owner lists of the cell that is chosen.
import type { CellMesh, MeshChunk } from "@manyview/part";
import { type ReactNode, useMemo } from "react";
import { Vector3 } from "three";
import { Select } from "../controls/select.tsx";
import { useQuery } from "../controls/use-query.ts";
import { formatVolume, titleOf } from "../format.ts";
import { useLive, usePart, useSession } from "../session.ts";
import { type Mode, setMode } from "../ui-state.ts";
import { boundsOf, shifted } from "./chunks.ts";
import { COLOURS } from "./colours.ts";
import type { LayerSpec } from "./layer.tsx";
import { Legend } from "./legend.tsx";
import { ModeBar, Scene } from "./mode-bar.tsx";
import { Pane } from "./pane.tsx";

/**
 * Each cell moves away from the centre, and an empty cell also moves up, clear of the material. The `feature` of each
 * face is set to the cell's index, so that a click tells which cell was hit.
 */
function exploded(cells: CellMesh[], view: string, spread: number): MeshChunk[][] {
  const whole = boundsOf(cells.flatMap(({ chunks }) => chunks));
  const [middle, size] = [whole.getCenter(new Vector3()), whole.getSize(new Vector3())];
  return cells.map(({ chunks, views }, index) => {
    const offset = boundsOf(chunks).getCenter(new Vector3()).sub(middle);
    if (!views[view]?.material) offset.z += size.z + size.length() / 3;
    const by = offset.multiplyScalar(spread).toArray();
    return chunks.map((chunk) => ({
      ...shifted(chunk, by),
      faces: chunk.faces.map((face) => ({ ...face, feature: String(index) })),
    }));
  });
}

function OwnerLists({ cell }: { cell: CellMesh }): ReactNode {
  return (
    <table className="owners" aria-label="Owner lists">
      <caption>
        {formatVolume(cell.volume, usePart().units)}
        {cell.inconsistent && ". The views disagree about this cell."}
      </caption>
      <tbody>
        {Object.entries(cell.views).map(([view, { material, owners }]) => (
          <tr key={view}>
            <th scope="row">{titleOf(view)}</th>
            <td>{owners.join(" › ") || "No owner"}</td>
            <td className="muted">{material ? "Material" : "Empty"}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function CellsScene({ view, mode }: { view: string; mode: Mode & { kind: "cells" } }): ReactNode {
  const session = useSession();
  const { spread, chosen } = mode;
  const revision = useLive((state) => state.revision);
  const { value: cells, error } = useQuery(
    () => session.query<CellMesh[]>("cells", { onlyInconsistent: false }),
    revision,
  );
  const { subject, layers } = useMemo(() => {
    const apart = exploded(cells ?? [], view, spread);
    const kindOf = ({ inconsistent, views }: CellMesh, index: number): string =>
      index === chosen ? "chosen" : inconsistent ? "Inconsistent" : views[view]?.material ? "Material" : "Empty";
    const kinds = {
      Material: COLOURS.metal,
      Empty: COLOURS.counterpart,
      Inconsistent: COLOURS.inconsistent,
      chosen: COLOURS.selected,
    };
    return {
      subject: apart.flat(),
      layers: Object.entries(kinds).map(
        ([name, colour]): LayerSpec => ({
          name,
          colour,
          inLegend: name !== "chosen",
          appearance: "solid",
          chunks: cells?.flatMap((cell, index) => (kindOf(cell, index) === name ? (apart[index] ?? []) : [])) ?? [],
        }),
      ),
    };
  }, [cells, view, spread, chosen]);
  const choose = (index: number): void => setMode(session.ui, { ...mode, chosen: index });
  const cell = cells?.[chosen];

  const bar = (
    <ModeBar label="Cells">
      <input
        type="range"
        aria-label="Spread"
        max={1}
        step={0.05}
        value={spread}
        onChange={({ target }) => setMode(session.ui, { ...mode, spread: target.valueAsNumber })}
      />
      <output className="grow">
        {error ?? (cells && `${cells.length} cells. Click one to see the features that own it.`)}
      </output>
      <Select
        label="Cell"
        value={String(chosen)}
        options={[
          ["-1", "No cell"],
          ...(cells ?? []).map(
            ({ views }, index) => [String(index), `${index + 1}: ${views[view]?.owners.at(-1) ?? "no owner"}`] as const,
          ),
        ]}
        choose={(index) => choose(Number(index))}
      />
    </ModeBar>
  );
  return (
    <Scene bar={bar}>
      <Pane
        label="The cells"
        subject={subject}
        layers={layers}
        click={(hit) => choose(hit ? Number.parseInt(hit.face, 10) : -1)}
      >
        {cell && <OwnerLists cell={cell} />}
        <Legend layers={layers} />
      </Pane>
    </Scene>
  );
}
