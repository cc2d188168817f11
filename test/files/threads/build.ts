// Builds the STEP files in this folder as people model threads in other systems: a section is swept along a helix.
// That takes too long for every run of the tests. Run it with `node scripts/run.mjs test/files/threads/build.ts`.
import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import * as cad from "replicad";
import { OpenCascadeScope } from "../../../packages/exchange/src/step/open-cascade.ts";

await OpenCascadeScope.run(({ oc }) => cad.setOC(oc));

/**
 * A trapezoid swept about Z, from the height `from` on. It is `width` wide at the radius `narrow`, and its flanks open
 * at `angle` degrees toward the radius `wide`.
 */
function helicalSweep({ narrow, wide, width, pitch, turns, from = 0, angle = 60, left = false }) {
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
const tapped = (major, pitch, more) =>
  helicalSweep({ narrow: major / 2, wide: major / 2 - 0.62 * pitch, width: pitch / 8, pitch, ...more });

/** The groove that a die cuts. It starts a little outside the bar. */
const died = (major, pitch, more) =>
  helicalSweep({
    narrow: major / 2 - 0.5413 * pitch,
    wide: major / 2 + 0.05 * pitch,
    width: pitch / 4,
    pitch,
    ...more,
  });

/** Their seams are turned away from the joints of the helix, where OpenCascade's Booleans would fail. */
const round = (diameter, from, to, x = 0) =>
  cad
    .makeCylinder(diameter / 2, to - from)
    .rotate(17)
    .translate([x, 0, from]);
const turned = (first, ...rest) =>
  rest
    .reduce((pen, point) => pen.lineTo(point), cad.draw(first))
    .close()
    .sketchOnPlane("XZ")
    .revolve()
    .rotate(17);

const leadScrewGroove = () =>
  helicalSweep({ narrow: 3, wide: 4.1, width: 0.73, pitch: 4, turns: 1.5, from: -1.5, angle: 30 });

const PARTS = {
  plate: [0, 9, 18]
    .reduce((shape, x) => shape.cut(round(4.917, 0, 6, x)), cad.makeBox([-6, -6, 0], [24, 6, 6]))
    .cut(tapped(6, 1, { turns: 3, from: -0.6, left: true }))
    .cut(cad.makeCylinder(0.5, 6, [0, 0, 1.2], [0, 1, 0])),
  stud: cad
    .makeBox([-5, -5, 0], [5, 5, 2])
    .fuse(turned([0, 2], [2, 2], [2, 4.5], [1.5, 5], [0, 5]).cut(died(4, 0.7, { turns: 2, from: 4 }))),
  ridge: round(4.917, 0, 3.2)
    .fuse(helicalSweep({ narrow: 3, wide: 2.4, width: 0.125, pitch: 1, turns: 2, from: 0.6 }))
    .cut(cad.makeBox([-9, 2.2, -1], [9, 9, 9]))
    .rotate(37, [1, 2, 3], [3, -5, 7]),
  "lead-screw": round(8, 0, 3).cut(leadScrewGroove()).cut(leadScrewGroove().rotate(180)),
  "oil-groove": round(10, 0, 8).cut(helicalSweep({ narrow: 4.7, wide: 5.1, width: 0.6, pitch: 5, turns: 2, from: -1 })),
};

for (const [name, shape] of Object.entries(PARTS))
  writeFileSync(`test/files/threads/${name}.stpZ`, gzipSync(await shape.blobSTEP().text()));
