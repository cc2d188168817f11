// Parts with helical threads, built as people model them in other systems: a section is swept along a helix.
import * as cad from "replicad";
import { OpenCascadeScope } from "../../packages/exchange/src/step/open-cascade.ts";

await OpenCascadeScope.run(({ oc }) => cad.setOC(oc));

/**
 * A trapezoid swept about Z, from the height `from` on. It is `width` wide at the radius `narrow`, and its flanks open
 * at `angle` degrees toward the radius `wide`.
 */
export function helicalSweep({ narrow, wide, width, pitch, turns, from = 0, angle = 60, left = false }) {
  const [near, far] = [width / 2, width / 2 + Math.abs(wide - narrow) * Math.tan((angle * Math.PI) / 360)];
  const section = cad
    .draw([narrow, from - near])
    .lineTo([wide, from - far])
    .lineTo([wide, from + far])
    .lineTo([narrow, from + near])
    .close();
  // OpenCascade's Booleans often fail on a face that winds all the way round, so the helix is made of half turns.
  const halves = Array.from({ length: 2 * turns }, (_, half) =>
    cad.makeHelix(pitch, pitch / 2, narrow, [0, 0, from + (half * pitch) / 2], [0, 0, 1], left).rotate(180 * half),
  );
  return cad.genericSweep(section.sketchOnPlane("XZ").wire, cad.assembleWire(halves), { frenet: true });
}

/** The groove that a tap cuts. It starts a little within the hole. */
export const tapped = (major, pitch, more) =>
  helicalSweep({ narrow: major / 2, wide: major / 2 - 0.62 * pitch, width: pitch / 8, pitch, ...more });

/** The groove that a die cuts. It starts a little outside the bar. */
export const died = (major, pitch, more) =>
  helicalSweep({
    narrow: major / 2 - 0.5413 * pitch,
    wide: major / 2 + 0.05 * pitch,
    width: pitch / 4,
    pitch,
    ...more,
  });
