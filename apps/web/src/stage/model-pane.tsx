// A view as it is now, with the selection, its counterparts, previews, and colleagues.
import {
  type CellMesh,
  featureOf,
  type MeshChunk,
  type Preview,
  type StoredFeature,
  splitFaceReference,
} from "@manyview/part";
import { type ReactNode, useMemo, useState } from "react";
import { useAnswer } from "../controls/use-answer.ts";
import { select, type Touch } from "../desk.ts";
import { useDesk, useLive, usePart, useSession } from "../session.ts";
import { sentence, titleOf } from "../words.ts";
import { facesOf, nameOf, wireBox } from "./chunks.ts";
import { COLOURS } from "./colours.ts";
import { takeTouch } from "./commands.ts";
import { Cursors } from "./cursors.tsx";
import { Dimensions } from "./dimensions.tsx";
import type { LayerSpec } from "./layer.tsx";
import { Legend } from "./legend.tsx";
import { MeasureMarks } from "./measure.tsx";
import { Pane } from "./pane.tsx";
import { useSketches } from "./use-sketches.ts";

const NO_CHUNKS: MeshChunk[] = [];

const useVolumes = (sketches: readonly Pick<Preview, "chunks">[] | undefined): MeshChunk[] =>
  useMemo(() => sketches?.flatMap(({ chunks }) => chunks) ?? NO_CHUNKS, [sketches]);

/** The faces of the selected feature, or in another view those of its counterparts. */
function useLit(view: string, mesh: MeshChunk[]): MeshChunk[] {
  const [home, selected] = [useDesk((state) => state.view), useDesk((state) => state.selected)];
  const placed = useLive(({ report }) => report?.views[home]?.features);
  return useMemo(() => {
    if (home === view) return facesOf(mesh, ({ feature }) => featureOf(feature) === selected);
    const own = placed?.filter(({ id }) => featureOf(id) === selected) ?? [];
    const counterparts = new Set(own.flatMap((each) => each.counterparts?.[view] ?? []));
    return facesOf(mesh, ({ feature }) => counterparts.has(feature));
  }, [view, mesh, home, selected, placed]);
}

function useSpotlight(view: string, mesh: MeshChunk[]): [faces: MeshChunk[], boxes: MeshChunk[]] {
  const spotlight = useDesk((state) => (state.spotlight?.view === view ? state.spotlight : undefined));
  return useMemo(() => {
    const names = new Set(spotlight?.faces.map(({ feature, face }) => (face ? `${feature}.${face}` : feature)));
    return [
      facesOf(mesh, (face) => names.has(nameOf(face)) || names.has(face.feature)),
      spotlight?.cells.map(({ bounds }) => wireBox(bounds)) ?? [],
    ];
  }, [spotlight, mesh]);
}

/** The feature that a click at the pointer would make. */
function useProposal(view: string, touch: Touch | undefined): StoredFeature[] {
  const session = useSession();
  const placing = useDesk((state) =>
    state.mode.kind === "pick" && state.view === view ? state.mode.placing : undefined,
  );
  const spot = touch && { face: touch.face, point: touch.point };
  const { value } = useAnswer(
    placing && spot && (() => session.ask<StoredFeature>("propose", { view, placing: { ...placing, spot } })),
    [placing, spot],
  );
  return value ? [value] : [];
}

export function ModelPane({ view, isAlone }: { view: string; isAlone: boolean }): ReactNode {
  const session = useSession();
  const { desk, live } = session;
  const { views } = usePart();
  const features = views[view]?.features ?? [];
  const mesh = useLive(({ meshes }) => meshes[view] ?? NO_CHUNKS);
  const placed = useLive(({ report }) => report?.views[view]?.features);
  const disagreement = useLive(({ report, revision }) => (report?.inconsistentCells ? revision : 0));
  const isActive = useDesk((state) => state.view === view);
  const [mode, chosen, showsStock] = [
    useDesk((state) => state.mode),
    useDesk((state) => state.selected),
    useDesk((state) => state.showsStock),
  ];
  const preview = useDesk((state) => (state.preview?.view === view ? state.preview : undefined));
  const [hovered, setHovered] = useState<Touch>();

  const selected = features.filter(({ id }) => isActive && id === chosen);
  const sketches = useSketches(view, selected);
  const proposal = useProposal(view, hovered);
  const previews = useSketches(view, preview?.features ?? proposal);
  const stock = views.manufacturing?.features.filter(
    (each) => showsStock && session.describe(each.class, "manufacturing")?.raw,
  );
  const cells = useAnswer(
    disagreement > 0 && (() => session.ask<CellMesh[]>("cells", { onlyInconsistent: true })),
    disagreement,
  );

  const [lit, [spotlit, boxes], hoveredFace] = [useLit(view, mesh), useSpotlight(view, mesh), hovered?.face];
  const pointedAt = useMemo(() => facesOf(mesh, (face) => nameOf(face) === hoveredFace), [mesh, hoveredFace]);
  const unexplained = useMemo(() => {
    const ids = new Set(placed?.filter((each) => each.class === "freeform").map(({ id }) => id));
    return facesOf(mesh, ({ feature }) => ids.has(feature));
  }, [mesh, placed]);
  const isBody = session.describe(selected[0]?.class, view)?.body;
  const volume = useVolumes(sketches);
  const layers: LayerSpec[] = [
    { name: "part", chunks: mesh, colour: COLOURS.metal, look: "solid" },
    { name: "Unexplained", isListed: true, chunks: unexplained, colour: COLOURS.unexplained, look: "tint" },
    { name: "hovered", chunks: pointedAt, colour: COLOURS.hovered, look: "tint" },
    {
      name: isActive ? "selected" : "Counterpart",
      isListed: !isActive,
      chunks: lit,
      colour: isActive ? COLOURS.selected : COLOURS.counterpart,
      look: "tint",
    },
    { name: "spotlit", chunks: spotlit, colour: COLOURS.spotlight, look: "tint" },
    {
      name: "Stock",
      isListed: true,
      chunks: useVolumes(useSketches("manufacturing", stock ?? [])),
      colour: COLOURS.stock,
      look: "ghost",
    },
    { name: "volume", chunks: volume, colour: COLOURS.selected, look: isBody ? "ghost" : "x-ray" },
    {
      name: "The views disagree here",
      isListed: true,
      chunks: useVolumes(cells.value),
      colour: COLOURS.inconsistent,
      look: "x-ray",
    },
    { name: "boxes", chunks: boxes, colour: COLOURS.spotlight, look: "x-ray" },
    {
      name: "Would go",
      isListed: true,
      chunks: useVolumes(useSketches(view, preview?.removed ?? [])),
      colour: COLOURS.removed,
      look: "x-ray",
    },
    { name: "Preview", isListed: true, chunks: useVolumes(previews), colour: COLOURS.added, look: "x-ray" },
  ];

  function hover(touch: Touch | undefined): void {
    setHovered(touch);
    live.presence.tell({ cursor: touch?.point ?? null });
  }

  function click(touch: Touch | undefined): void {
    if (mode.kind === "model")
      select(desk, touch && featureOf(splitFaceReference(touch.face).feature), touch ? view : undefined);
    else if (touch) session.attempt(() => takeTouch(session, touch, view));
  }

  const [feature] = selected;
  const shown = previews.find(({ id, problem }) => id === feature?.id && !problem) ?? sketches[0];
  const problem = previews.find((each) => each.problem)?.problem;
  return (
    <Pane
      label={`${titleOf(view)} view`}
      subject={mesh}
      {...{ layers, hover, click }}
      isActive={isAlone ? undefined : isActive}
    >
      {feature && shown && mode.kind === "model" && <Dimensions view={view} feature={feature} sketch={shown} />}
      {mode.kind === "measure" && <MeasureMarks touches={mode.touches} />}
      <Cursors view={isAlone ? undefined : view} />
      <Legend layers={layers}>
        {!isAlone && <h2 className="caption">{titleOf(view)}</h2>}
        {problem && <span className="fault">{sentence(problem)}</span>}
        {hovered && <span className="quiet">{hovered.face}</span>}
      </Legend>
    </Pane>
  );
}
