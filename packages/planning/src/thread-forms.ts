// A thread form is not planned as a cut. The tap of its hole makes it, or it is listed among the outside threads.
import type { Shape } from "@manyview/cellular";
import { CHORD_TOLERANCE, coaxial, facesOf, type Surface } from "@manyview/geometry";
import { declarationOf, tappedIn, threadAt } from "@manyview/validity";
import type { Counterparts, View } from "@manyview/views";

/** `view` is any view of the part. */
const formSideOf = (view: View, shape: Shape): "inside" | "outside" | undefined =>
  declarationOf(view, shape)?.class.shape.threadForm;

/** A crest that was a spline is known only this well. */
const isSameRound = (a: Surface, b: Surface): boolean =>
  a.kind === "cylinder" && b.kind === "cylinder" && coaxial(a, b) && Math.abs(a.radius - b.radius) < CHORD_TOLERANCE;

/** Whether a shape has a face on the crest of a form. The form's first primitive is the ring from crest to root. */
const hasCrestOf = (shape: Shape, form: Shape): boolean =>
  form.extent.primitives
    .slice(0, 1)
    .flatMap(facesOf)
    .some(({ surface }) => shape.elements.some((own) => isSameRound(own.surface, surface)));

/** The shapes that make the face which a form is cut in. Undefined for a shape that is no form. */
export const hostsOfForm = (view: View, form: Shape): Shape[] | undefined =>
  formSideOf(view, form) && form.overlappingSet().filter((host) => !formSideOf(view, host) && hasCrestOf(host, form));

/** The forms that are cut in a hole or a round. */
export const formsOn = (view: View, host: Shape): Shape[] =>
  formSideOf(view, host)
    ? []
    : host.overlappingSet("subtractive").filter((other) => formSideOf(view, other) && hasCrestOf(host, other));

/** Whether a form's own view states its thread: on the form, or on what it is cut in. */
const isStated = (view: View, form: Shape): boolean =>
  [form, ...(hostsOfForm(view, form) ?? [])].some((shape) => threadAt(view, shape));

/** Whether a shape is a form that needs no line of its own. An inside form that keeps its thread has one, for its tap. */
export function isListedAsThread(counterparts: Counterparts, view: View, form: Shape): boolean {
  const side = formSideOf(view, form);
  if (side === "outside") return [form, ...(counterparts.get(form) ?? [])].some((each) => isStated(view, each));
  return side === "inside" && !threadAt(view, form) && !!hostsOfForm(view, form)?.some((host) => tappedIn(view, host));
}

/** Whether the thread of a shape in another view is a modelled one that the planned view states too. */
export const hasFormIn = (counterparts: Counterparts, view: View, threaded: Shape): boolean =>
  (formSideOf(view, threaded) ? [threaded] : formsOn(view, threaded))
    .flatMap((form) => [...(counterparts.get(form) ?? [])])
    .some((other) => other.view === view.name && formSideOf(view, other) && isStated(view, other));
