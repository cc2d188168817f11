import { boundsOf } from "@manyview/geometry";
import { expect, test } from "vitest";
import { boxMesh, imported, stepList, tessellatedSolid, tessellatedStep } from "../../../../test/support/foreign.ts";

const box = boxMesh(10, 20, 30);
const ALL = stepList(box.triangles, (index) => index + 1);
const STRIPS_AND_FANS = "((5,1,6,2,7,3,8,4,5,1)),((1,4,3,2),(5,6,7,8))";
const boundsIn = ({ points }) => boundsOf(points.flatMap((_, at) => (at % 3 ? [] : [points.slice(at, at + 3)])));

test.each([
  [
    "strips and fans",
    `#20=TESSELLATED_SOLID('',(#22),$);#22=COMPLEX_TRIANGULATED_FACE('',#21,8,(),$,(),${STRIPS_AND_FANS});`,
  ],
  ["a surface set", `#20=TRIANGULATED_SURFACE_SET('',#21,8,(),(),${ALL});`],
  ["a complex surface set", `#20=COMPLEX_TRIANGULATED_SURFACE_SET('',#21,8,(),(),${STRIPS_AND_FANS});`],
  [
    "a shell of faces that each list their points",
    `#20=TESSELLATED_SHELL('',(#22,#23,#24),$);
     #22=TRIANGULATED_FACE('',#21,4,((0.,0.,-1.)),$,(1,2,3,4),((1,3,2),(1,4,3)));
     #23=COMPLEX_TRIANGULATED_FACE('',#21,4,((0.,0.,1.)),$,(5,6,7,8),(),((1,2,3,4)));
     #24=COMPLEX_TRIANGULATED_FACE('',#21,8,(),$,(5,1,6,2,7,3,8,4),((1,2,3,4,5,6,7,8,1,2)),());`,
  ],
])("a tessellated shape is read from %s", async (_, items) => {
  const { kinds, volume, notes, solid } = await imported(tessellatedStep(box.points, items));
  expect([kinds, solid.brep, notes]).toEqual([{ plane: 6 }, undefined, [expect.stringContaining("fitted")]]);
  expect(await volume()).toBeCloseTo(6000, 1);
});

test("its units are converted, and its round faces are fitted", async () => {
  const sides = 24;
  const rim = (z) =>
    Array.from({ length: sides }, (_, i) => [
      0.5 * Math.cos((2 * Math.PI * i) / sides),
      0.5 * Math.sin((2 * Math.PI * i) / sides),
      z,
    ]);
  const triangles = rim(0).flatMap((_, i) => {
    const next = (i + 1) % sides;
    const ends =
      i > 0 && next > 0
        ? [
            [0, next, i],
            [sides, sides + i, sides + next],
          ]
        : [];
    return [[i, next, sides + next], [i, sides + next, sides + i], ...ends];
  });
  const inch = `(CONVERSION_BASED_UNIT('INCH',#13)LENGTH_UNIT()NAMED_UNIT(#15));
    #13=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#14);#14=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
    #15=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)`;
  const { kinds, surfaces, solid } = await imported(
    tessellatedSolid({ points: [...rim(0), ...rim(2)], triangles }, inch),
  );
  expect([kinds, surfaces("cylinder")[0].radius, boundsIn(solid).max[2]]).toEqual([
    { plane: 2, cylinder: 1 },
    12.7,
    50.8,
  ]);
});

test("each use in an assembly is a solid to choose, in its own place", async () => {
  const use = (n, x) => `
    #${n}0=NEXT_ASSEMBLY_USAGE_OCCURRENCE('${n}','','',#42,#5,$);#${n}1=PRODUCT_DEFINITION_SHAPE('','',#${n}0);
    #${n}2=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#${n}3,#${n}1);
    #${n}3=(REPRESENTATION_RELATIONSHIP('','',#9,#45)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#${n}4)SHAPE_REPRESENTATION_RELATIONSHIP());
    #${n}4=ITEM_DEFINED_TRANSFORMATION('','',#46,#${n}5);#${n}5=AXIS2_PLACEMENT_3D('',#${n}6,$,$);#${n}6=CARTESIAN_POINT('',(${x}.,0.,0.));`;
  const text = tessellatedSolid(box)
    .replace("(#20),#10", "(#20,#46),#10")
    .replace(
      /ENDSEC;\nEND/,
      () => `#40=PRODUCT('a','a','',(#3));#41=PRODUCT_DEFINITION_FORMATION('','',#40);#42=PRODUCT_DEFINITION('','',#41,#6);
    #43=PRODUCT_DEFINITION_SHAPE('','',#42);#44=SHAPE_DEFINITION_REPRESENTATION(#43,#45);
    #45=SHAPE_REPRESENTATION('',(#55,#65),#10);#46=AXIS2_PLACEMENT_3D('',#47,$,$);#47=CARTESIAN_POINT('',(0.,0.,0.));
    ${use(5, 0)}${use(6, 100)}ENDSEC;\nEND`,
    );
  await expect(imported(text)).rejects.toThrow('2: "p", 10 × 20 × 30 mm, 6000 mm³');
  expect(boundsIn((await imported(text, { solid: 2 })).solid)).toEqual({ min: [100, 0, 0], max: [110, 20, 30] });
});

test.each([
  ["name a point that is not in their list", (text) => text.replace("(1,3,2)", "(1,3,9)")],
  ["name a point that is not in their list", (text) => text.replace("$,(),", "$,(1,2,3,4,5,6,7,80),")],
  ["which is not a number", (text) => text.replace("30.000000", "1.E999")],
  ["needs entity #21", (text) => text.replace(/#21=.*/, "")],
  ["is not closed", (text) => text.replace("(1,3,2),", "")],
])("a damaged one is refused: %s", async (message, damage) => {
  await expect(imported(damage(tessellatedSolid(box)))).rejects.toThrow(message);
});

test("the parts of an assembly that are in other files are named", async () => {
  const references =
    "#50=DOCUMENT_FILE('arm.stp','',$,#52,'',$);#51=DOCUMENT_FILE('notes.pdf','',$,#52,'',$);#52=DOCUMENT_TYPE('');";
  const empty = tessellatedStep(
    [],
    `#20=AXIS2_PLACEMENT_3D('',#22,$,$);#22=CARTESIAN_POINT('',(0.,0.,0.));${references}`,
  );
  await expect(imported(empty.replace("TESSELLATED_", "").replace(/#21=.*/, ""))).rejects.toThrow(
    'an assembly whose parts are in other files: "arm.stp". Import the file',
  );
  const { notes } = await imported(tessellatedSolid(box).replace("#20=", `${references}#20=`));
  expect(notes).toContain('The file refers to other files, which were not read: "arm.stp".');
});
