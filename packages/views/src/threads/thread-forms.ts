// Opening a view of a part with modelled threads. The search sees the part with each groove filled, and so finds the
// plain hole or round that the thread was cut on. The groove then comes back as a thread form.
import { type Cell, natureOf, type Patch, type Shape } from "@manyview/cellular";
import { extentAt, type Placement, storedExtentFrom, THREAD_FORMS } from "@manyview/features";
import { distinct, type Mesh, maxBy, WORLD } from "@manyview/geometry";
import { equalJson } from "@manyview/part";
import type { ViewDefinition } from "../definitions.ts";
import type { Goal } from "../identify/trial.ts";
import type { View } from "../view.ts";
import { grooveOf, liesIn } from "./groove.ts";
import { enteredAtThread, overlapOf } from "./hosts.ts";
import { type ModelledThread, modelledThreadsOf } from "./recognise.ts";

export type FilledFace = Pick<Patch, "surface" | "polygons" | "deviation">;

/** No view can have this name. */
const GROOVES = "(grooves)";

const threadsOfForms = new WeakMap<Placement, ModelledThread>();

/** For a form that `withThreadForms` has returned. */
export const threadOfForm = (form: Placement): ModelledThread | undefined => threadsOfForms.get(form);

function meshesIn(view: View): Mesh[] {
  const meshes = [...view.shapes].flatMap(({ extent }) => extent.primitives).filter((each) => each.kind === "mesh");
  return distinct(meshes, (a, b) => a.solid.id === b.solid.id && equalJson(a.frame, b.frame));
}

/** Whether a cell of a groove would be material without the thread. It would not where someone has cut the part since. */
export function isFilled(source: View, cell: Cell): boolean {
  const isFormless = ({ id }: Shape): boolean => source.placementOf(id)?.class.shape.source === "shape";
  const drawn = cell.owners.filter((owner) => owner.view === source.name && !isFormless(owner));
  if (drawn.length > 0) return natureOf(drawn, source.name) === "additive";
  return [...source.shapes].some((shape) => shape.nature === "additive" && isFormless(shape));
}

/** An edit may have filled a groove, or cut all of it away. */
export function isIntact(source: View, groove: Shape, goal: Goal): boolean {
  const cells = groove.cells.filter((cell) => !cell.inFacetGap);
  return !cells.some(goal.isProduct) && cells.some((cell) => isFilled(source, cell));
}

/**
 * What `identify` finds for the part without its threads, and then a form for each thread. If the part has threads,
 * `identify` also gets the faces that it has without them.
 */
export function withThreadForms(
  source: View,
  { library }: ViewDefinition,
  goal: Goal,
  identify: (goal: Goal, faces?: () => FilledFace[]) => Placement[],
): Placement[] {
  const { cellular } = source;
  const all = meshesIn(source).flatMap((mesh) => modelledThreadsOf(mesh).map((thread) => ({ thread, mesh })));
  const grooves = all.flatMap(({ thread, mesh }, index) => {
    const cls = library.get(THREAD_FORMS[thread.side]);
    if (!cls?.shape.threadForm) return [];
    const form = { class: cls, frame: WORLD, params: {}, geometry: storedExtentFrom(grooveOf(thread, mesh)) };
    return [
      {
        thread,
        form,
        shape: cellular.add(GROOVES, { id: String(index), nature: cls.nature, extent: extentAt(form) }, index),
      },
    ];
  });
  try {
    const intact = grooves.filter(({ shape }) => isIntact(source, shape, goal));
    if (intact.length === 0) return identify(goal);
    const filled = new Set(intact.map(({ shape }) => shape));
    const isProduct = (cell: Cell): boolean =>
      goal.isProduct(cell) || (cell.owners.some((owner) => filled.has(owner)) && isFilled(source, cell));
    // The facets of a crest and of its filling differ. That leaves slivers of the flanks, which are no faces.
    const faces = (): FilledFace[] =>
      cellular
        .boundaryOfCells(isProduct)
        .flatMap(({ patches }) => patches)
        .filter(
          ({ surface, outlines }) =>
            surface.kind !== "free" || !intact.some(({ thread }) => liesIn(thread, outlines.flat())),
        )
        .map(({ surface, polygons, deviation }) => ({ surface, polygons, deviation }));
    const found = identify({ ...goal, isProduct }, faces).map((placement) => {
      const longest = maxBy(intact, ({ thread }) => overlapOf(placement, thread))?.thread;
      return longest && overlapOf(placement, longest) > 0 ? enteredAtThread(placement, longest) : placement;
    });
    for (const { form, thread } of intact) threadsOfForms.set(form, thread);
    return [...found, ...intact.map(({ form }) => form)];
  } finally {
    for (const { shape } of grooves) cellular.remove(shape);
  }
}
