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
import { useQuery } from "../controls/use-query.ts";
import { sentence, titleOf } from "../format.ts";
import { useLive, usePart, useSession, useUi } from "../session.ts";
import { type FaceHit, select } from "../ui-state.ts";
import { facesOf, nameOf, wireBox } from "./chunks.ts";
import { COLOURS } from "./colours.ts";
import { submitHit } from "./commands.ts";
import { Cursors } from "./cursors.tsx";
import { Dimensions } from "./dimensions.tsx";
import type { LayerSpec } from "./layer.tsx";
import { Legend } from "./legend.tsx";
import { MeasureMarks } from "./measure.tsx";
import { Pane } from "./pane.tsx";
import { usePreviews } from "./use-previews.ts";

const NO_CHUNKS: MeshChunk[] = [];

const useVolumes = (selectionPreviews: readonly Pick<Preview, "chunks">[] | undefined): MeshChunk[] =>
  useMemo(() => selectionPreviews?.flatMap(({ chunks }) => chunks) ?? NO_CHUNKS, [selectionPreviews]);

/** The faces of the selected feature, or in another view those of its counterparts. */
function useSelectedFaces(view: string, mesh: MeshChunk[]): MeshChunk[] {
  const [activeView, selected] = [useUi((state) => state.view), useUi((state) => state.selected)];
  const placed = useLive(({ report }) => report?.views[activeView]?.features);
  return useMemo(() => {
    if (activeView === view) return facesOf(mesh, ({ feature }) => featureOf(feature) === selected);
    const own = placed?.filter(({ id }) => featureOf(id) === selected) ?? [];
    const counterparts = new Set(own.flatMap((each) => each.counterparts?.[view] ?? []));
    return facesOf(mesh, ({ feature }) => counterparts.has(feature));
  }, [view, mesh, activeView, selected, placed]);
}

function useHighlight(view: string, mesh: MeshChunk[]): [faces: MeshChunk[], boxes: MeshChunk[]] {
  const highlight = useUi((state) => (state.highlight?.view === view ? state.highlight : undefined));
  return useMemo(() => {
    const names = new Set(highlight?.faces.map(({ feature, face }) => (face ? `${feature}.${face}` : feature)));
    return [
      facesOf(mesh, (face) => names.has(nameOf(face)) || names.has(face.feature)),
      highlight?.cells.map(({ bounds }) => wireBox(bounds)) ?? [],
    ];
  }, [highlight, mesh]);
}

/** The feature that a click at the pointer would make. */
function useProposal(view: string, hit: FaceHit | undefined): StoredFeature[] {
  const session = useSession();
  const placing = useUi((state) =>
    state.mode.kind === "pick" && state.view === view ? state.mode.placing : undefined,
  );
  const spot = hit && { face: hit.face, point: hit.point };
  const { value } = useQuery(
    placing && spot && (() => session.query<StoredFeature>("propose", { view, placing: { ...placing, spot } })),
    [placing, spot],
  );
  return value ? [value] : [];
}

export function ModelPane({ view, isAlone }: { view: string; isAlone: boolean }): ReactNode {
  const session = useSession();
  const { ui, live } = session;
  const { views } = usePart();
  const features = views[view]?.features ?? [];
  const mesh = useLive(({ meshes }) => meshes[view] ?? NO_CHUNKS);
  const placed = useLive(({ report }) => report?.views[view]?.features);
  const inconsistentRevision = useLive(({ report, revision }) => (report?.inconsistentCells ? revision : 0));
  const isActive = useUi((state) => state.view === view);
  const [mode, chosen, showsStock] = [
    useUi((state) => state.mode),
    useUi((state) => state.selected),
    useUi((state) => state.showsStock),
  ];
  const preview = useUi((state) => (state.preview?.view === view ? state.preview : undefined));
  const [hovered, setHovered] = useState<FaceHit>();

  const selected = features.filter(({ id }) => isActive && id === chosen);
  const selectionPreviews = usePreviews(view, selected);
  const proposal = useProposal(view, hovered);
  const editPreviews = usePreviews(view, preview?.features ?? proposal);
  const stock = views.manufacturing?.features.filter(
    (each) => showsStock && session.describe(each.class, "manufacturing")?.raw,
  );
  const cells = useQuery(
    inconsistentRevision > 0 && (() => session.query<CellMesh[]>("cells", { onlyInconsistent: true })),
    inconsistentRevision,
  );

  const [selectedFaces, [highlightedFaces, boxes], hoveredFace] = [
    useSelectedFaces(view, mesh),
    useHighlight(view, mesh),
    hovered?.face,
  ];
  const pointedAt = useMemo(() => facesOf(mesh, (face) => nameOf(face) === hoveredFace), [mesh, hoveredFace]);
  const unexplained = useMemo(() => {
    const ids = new Set(placed?.filter((each) => each.class === "freeform").map(({ id }) => id));
    return facesOf(mesh, ({ feature }) => ids.has(feature));
  }, [mesh, placed]);
  const isBody = session.describe(selected[0]?.class, view)?.body;
  const volume = useVolumes(selectionPreviews);
  const layers: LayerSpec[] = [
    { name: "part", chunks: mesh, colour: COLOURS.metal, appearance: "solid" },
    { name: "Not recognised", inLegend: true, chunks: unexplained, colour: COLOURS.unexplained, appearance: "tint" },
    { name: "hovered", chunks: pointedAt, colour: COLOURS.hovered, appearance: "tint" },
    {
      name: isActive ? "selected" : "Matching features",
      inLegend: !isActive,
      chunks: selectedFaces,
      colour: isActive ? COLOURS.selected : COLOURS.counterpart,
      appearance: "tint",
    },
    { name: "highlighted", chunks: highlightedFaces, colour: COLOURS.highlight, appearance: "tint" },
    {
      name: "Stock",
      inLegend: true,
      chunks: useVolumes(usePreviews("manufacturing", stock ?? [])),
      colour: COLOURS.stock,
      appearance: "translucent",
    },
    { name: "volume", chunks: volume, colour: COLOURS.selected, appearance: isBody ? "translucent" : "x-ray" },
    {
      name: "The views disagree here",
      inLegend: true,
      chunks: useVolumes(cells.value),
      colour: COLOURS.inconsistent,
      appearance: "x-ray",
    },
    { name: "boxes", chunks: boxes, colour: COLOURS.highlight, appearance: "x-ray" },
    {
      name: "Would be removed",
      inLegend: true,
      chunks: useVolumes(usePreviews(view, preview?.removed ?? [])),
      colour: COLOURS.removed,
      appearance: "x-ray",
    },
    { name: "Preview", inLegend: true, chunks: useVolumes(editPreviews), colour: COLOURS.added, appearance: "x-ray" },
  ];

  function hover(hit: FaceHit | undefined): void {
    setHovered(hit);
    live.presence.publish({ cursor: hit?.point ?? null });
  }

  function click(hit: FaceHit | undefined): void {
    if (mode.kind === "model")
      select(ui, hit && featureOf(splitFaceReference(hit.face).feature), hit ? view : undefined);
    else if (hit) session.attempt(() => submitHit(session, hit, view));
  }

  const [feature] = selected;
  const shown = editPreviews.find(({ id, problem }) => id === feature?.id && !problem) ?? selectionPreviews[0];
  const problem = editPreviews.find((each) => each.problem)?.problem;
  return (
    <Pane
      label={`${titleOf(view)} view`}
      subject={mesh}
      {...{ layers, hover, click }}
      isActive={isAlone ? undefined : isActive}
    >
      {feature && shown && mode.kind === "model" && <Dimensions view={view} feature={feature} preview={shown} />}
      {mode.kind === "measure" && <MeasureMarks hits={mode.hits} />}
      <Cursors view={isAlone ? undefined : view} />
      <Legend layers={layers}>
        {!isAlone && <h2 className="caption">{titleOf(view)}</h2>}
        {problem && <span className="error-text">{sentence(problem)}</span>}
        {hovered && <span className="muted">{hovered.face}</span>}
      </Legend>
    </Pane>
  );
}
