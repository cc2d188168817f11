// Builds a plan's solid exactly, and writes it as STEP. OpenCascade can fail without saying so, so what it writes is
// read again and measured, and on a failure it is tried another way.
import { ANGLE_TOLERANCE, RESOLUTION, TOLERANCE, WORLD } from "@manyview/geometry";
import type { StoredSolid } from "@manyview/part";
import type { NCollection_List_TopoDS_Shape } from "replicad-opencascadejs";
import { type Algebra, carryOut, type Operation, type Step } from "../out/plan.ts";
import { KernelFailure, type Shape, Workshop } from "./open-cascade.ts";
import { drawnSolid, meshSolid, placed } from "./primitives.ts";
import { transferred } from "./read.ts";

export interface Order {
  readonly name: string;
  readonly steps: readonly Step[];
  readonly solids: Readonly<Record<string, StoredSolid>>;
  /** Whether a volume is that of the solid which is wanted. */
  isRight(volume: number): boolean;
}

interface Manner {
  /** Faces this close are taken to coincide. */
  readonly fuzz: number;
  readonly oneByOne: boolean;
}

const MANNERS: readonly Manner[] = [
  { fuzz: TOLERANCE, oneByOne: false },
  { fuzz: 0, oneByOne: false },
  { fuzz: TOLERANCE, oneByOne: true },
  { fuzz: RESOLUTION, oneByOne: true },
];

const BOOLEANS = { unite: "BRepAlgoAPI_Fuse", subtract: "BRepAlgoAPI_Cut", intersect: "BRepAlgoAPI_Common" } as const;

function unified(shop: Workshop, shape: Shape): Shape {
  const unifier = shop.own(new shop.oc.ShapeUpgrade_UnifySameDomain(shape, true, true, false));
  unifier.SetAngularTolerance(ANGLE_TOLERANCE);
  unifier.Build();
  return shop.own(unifier.Shape());
}

function exactAlgebra(shop: Workshop, solids: Order["solids"], { fuzz, oneByOne }: Manner): Algebra<Shape> {
  const listOf = (shapes: readonly Shape[]): NCollection_List_TopoDS_Shape => {
    const list = shop.own(new shop.oc.NCollection_List_TopoDS_Shape());
    for (const shape of shapes) shop.own(list.Append(shape));
    return list;
  };
  const combine = (operation: Operation, first: Shape, others: readonly Shape[]): Shape => {
    const tools = others.filter((other) => other.NbChildren() > 0);
    if (tools.length === 0) return operation === "intersect" ? shop.compound([]) : first;
    if (first.NbChildren() === 0 && operation !== "unite") return first;
    // The operation holds far more memory than its result, so it is freed at once.
    const result = shop.scope(() => {
      const boolean = shop.own(new shop.oc[BOOLEANS[operation]]());
      shop.own({ delete: () => boolean.Clear() });
      boolean.SetArguments(listOf([first]));
      boolean.SetTools(listOf(tools));
      boolean.SetFuzzyValue(fuzz);
      boolean.SetUseOBB(true);
      boolean.SetToFillHistory(false);
      boolean.Build();
      if (boolean.HasErrors()) throw new KernelFailure(`it could not ${operation} two solids`);
      return boolean.Shape();
    });
    return shop.own(result);
  };
  return {
    solid(primitive) {
      if (primitive.kind !== "mesh") return drawnSolid(shop, primitive);
      const brep = solids[primitive.solid.id]?.brep;
      return placed(shop, brep ? shop.unpack(brep) : unified(shop, meshSolid(shop, primitive.solid)), primitive.frame);
    },
    combine: (operation, first, others) =>
      oneByOne
        ? others.reduce((shape, other) => combine(operation, shape, [other]), first)
        : combine(operation, first, others),
  };
}

/** As a STEP string: what is not plain ASCII goes as UTF-16 in hex. */
function quoted(text: string): string {
  const hex = (unit: string): string => unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  const doubled = text.replace(/['\\]/g, "$&$&");
  return `'${doubled.replace(/[^ -~]+/g, (run) => `\\X2\\${run.split("").map(hex).join("")}\\X0\\`)}'`;
}

function stepText(shop: Workshop, shape: Shape, name: string): string {
  const { oc } = shop;
  const [writer, path] = [shop.own(new oc.STEPControl_Writer()), shop.scratchFile("")];
  const progress = shop.own(new oc.Message_ProgressRange());
  if (
    writer.Transfer(shape, "STEPControl_AsIs", true, progress) !== "IFSelect_RetDone" ||
    writer.Write(path) !== "IFSelect_RetDone"
  )
    throw new KernelFailure("it could not write the solid");
  const text = new TextDecoder().decode(oc.FS.readFile(path));
  return text.replace(/'Open CASCADE (?:Shape Model|STEP translator[^']*)'/g, () => quoted(name));
}

function attempt(shop: Workshop, { name, steps, solids, isRight }: Order, manner: Manner): string | undefined {
  const built = shop.within(carryOut(steps, exactAlgebra(shop, solids, manner)), "SOLID");
  const shape = built.length === 1 && built[0] ? built[0] : shop.compound(built);
  const written = (candidate: Shape): string | undefined => {
    const text = stepText(shop, candidate, name);
    const again = shop.own(transferred(shop, text).OneShape());
    if (again.IsNull() || shop.within(again, "FACE", "SOLID").length > 0) return undefined;
    // A solid that is handed back as it came is as valid as its author left it.
    const isValid = steps.length === 1 || shop.own(new shop.oc.BRepCheck_Analyzer(again, true, false, false)).IsValid();
    return isValid && isRight(shop.volumeOf(again)) ? text : undefined;
  };
  // Unifying can spoil a shape, so it gets a copy.
  return unlessFailing(shop, () => written(unified(shop, placed(shop, shape, WORLD)))) ?? written(shape);
}

function unlessFailing<T>(shop: Workshop, work: () => T): T | undefined {
  try {
    return shop.scope(work);
  } catch (error) {
    if (error instanceof KernelFailure) return undefined;
    throw error;
  }
}

/** Gives nothing if no manner of building gives the right solid. */
export async function writeStep(order: Order): Promise<Uint8Array | undefined> {
  for (const manner of MANNERS) {
    const text = await Workshop.run((shop) => attempt(shop, order, manner)).catch((error: unknown) => {
      if (!(error instanceof KernelFailure)) throw error;
    });
    if (text) return new TextEncoder().encode(text);
  }
  return undefined;
}
