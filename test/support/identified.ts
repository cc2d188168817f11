// Views that were identified from a drawn part, and then stand alone.
import { load, opened } from "./parts.ts";

export const bar = (diameter, height) => ({ id: "base", class: "cylinder", params: { diameter, height } });

/** A part that has only one view of another. */
export const alone = (engine, view) => load([], { views: { [view]: engine.part().views[view] } });

export const shopAlone = async (features) => alone(await opened(features), "manufacturing");

/** The design view as it is identified from the shop's. */
export async function designAgain(features) {
  const engine = await shopAlone(features);
  engine.open("design");
  return alone(engine, "design");
}
