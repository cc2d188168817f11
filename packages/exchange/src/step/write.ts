// Applies the Boolean steps with OpenCascade, and writes the solid as STEP. OpenCascade can fail silently, so the file
// is read back and measured. If it is wrong, other options are tried.
import { ANGLE_TOLERANCE, RESOLUTION, TOLERANCE, WORLD } from "@manyview/geometry";
import type { StoredSolid } from "@manyview/part";
import type { NCollection_List_TopoDS_Shape } from "replicad-opencascadejs";
import { applySteps, type BooleanKernel, type BooleanStep, type Operation } from "../export/boolean-steps.ts";
import { KernelFailure, OpenCascadeScope, type Shape } from "./open-cascade.ts";
import { meshSolid, placed, sweptSolid } from "./primitives.ts";
import { parseStep } from "./read.ts";

export interface StepRequest {
  readonly name: string;
  readonly steps: readonly BooleanStep[];
  readonly solids: Readonly<Record<string, StoredSolid>>;
  /** Whether a measured volume matches the modeller's. */
  hasRightVolume(volume: number): boolean;
}

interface BooleanOptions {
  /** Faces this close are taken to coincide. */
  readonly fuzzyValue: number;
  readonly oneByOne: boolean;
}

const ATTEMPTS: readonly BooleanOptions[] = [
  { fuzzyValue: TOLERANCE, oneByOne: false },
  { fuzzyValue: 0, oneByOne: false },
  { fuzzyValue: TOLERANCE, oneByOne: true },
  { fuzzyValue: RESOLUTION, oneByOne: true },
];

const BOOLEANS = { unite: "BRepAlgoAPI_Fuse", subtract: "BRepAlgoAPI_Cut", intersect: "BRepAlgoAPI_Common" } as const;

function unified(scope: OpenCascadeScope, shape: Shape): Shape {
  const unifier = scope.own(new scope.oc.ShapeUpgrade_UnifySameDomain(shape, true, true, false));
  unifier.SetAngularTolerance(ANGLE_TOLERANCE);
  unifier.Build();
  return scope.own(unifier.Shape());
}

function exactKernel(
  scope: OpenCascadeScope,
  solids: StepRequest["solids"],
  { fuzzyValue, oneByOne }: BooleanOptions,
): BooleanKernel<Shape> {
  const listOf = (shapes: readonly Shape[]): NCollection_List_TopoDS_Shape => {
    const list = scope.own(new scope.oc.NCollection_List_TopoDS_Shape());
    for (const shape of shapes) scope.own(list.Append(shape));
    return list;
  };
  const combine = (operation: Operation, first: Shape, others: readonly Shape[]): Shape => {
    const operands = others.filter((other) => other.NbChildren() > 0);
    if (operands.length === 0) return operation === "intersect" ? scope.compound([]) : first;
    if (first.NbChildren() === 0 && operation !== "unite") return first;
    // The operation holds far more memory than its result, so it is freed at once.
    const result = scope.nested(() => {
      const boolean = scope.own(new scope.oc[BOOLEANS[operation]]());
      scope.own({ delete: () => boolean.Clear() });
      boolean.SetArguments(listOf([first]));
      boolean.SetTools(listOf(operands));
      boolean.SetFuzzyValue(fuzzyValue);
      boolean.SetUseOBB(true);
      boolean.SetToFillHistory(false);
      boolean.Build();
      if (boolean.HasErrors()) throw new KernelFailure(`it could not ${operation} two solids`);
      return boolean.Shape();
    });
    return scope.own(result);
  };
  return {
    solid(primitive) {
      if (primitive.kind !== "mesh") return sweptSolid(scope, primitive);
      const brep = solids[primitive.solid.id]?.brep;
      return placed(
        scope,
        brep ? scope.unpack(brep) : unified(scope, meshSolid(scope, primitive.solid)),
        primitive.frame,
      );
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

function stepText(scope: OpenCascadeScope, shape: Shape, name: string): string {
  const { oc } = scope;
  const [writer, path] = [scope.own(new oc.STEPControl_Writer()), scope.scratchFile("")];
  const progress = scope.own(new oc.Message_ProgressRange());
  if (
    writer.Transfer(shape, "STEPControl_AsIs", true, progress) !== "IFSelect_RetDone" ||
    writer.Write(path) !== "IFSelect_RetDone"
  )
    throw new KernelFailure("it could not write the solid");
  const text = new TextDecoder().decode(oc.FS.readFile(path));
  return text.replace(/'Open CASCADE (?:Shape Model|STEP translator[^']*)'/g, () => quoted(name));
}

function attempt(
  scope: OpenCascadeScope,
  { name, steps, solids, hasRightVolume }: StepRequest,
  options: BooleanOptions,
): string | undefined {
  const built = scope.subShapes(applySteps(steps, exactKernel(scope, solids, options)), "SOLID");
  const shape = built.length === 1 && built[0] ? built[0] : scope.compound(built);
  const written = (candidate: Shape): string | undefined => {
    const text = stepText(scope, candidate, name);
    const again = scope.own(parseStep(scope, text).OneShape());
    if (again.IsNull() || scope.subShapes(again, "FACE", "SOLID").length > 0) return undefined;
    // An imported solid that is exported unchanged is not checked: any faults in it came with the original file.
    const isValid =
      steps.length === 1 || scope.own(new scope.oc.BRepCheck_Analyzer(again, true, false, false)).IsValid();
    return isValid && hasRightVolume(scope.volumeOf(again)) ? text : undefined;
  };
  // Merging faces can damage a shape, so it works on a copy.
  return tryInScope(scope, () => written(unified(scope, placed(scope, shape, WORLD)))) ?? written(shape);
}

function tryInScope<T>(scope: OpenCascadeScope, work: () => T): T | undefined {
  try {
    return scope.nested(work);
  } catch (error) {
    if (error instanceof KernelFailure) return undefined;
    throw error;
  }
}

/** Returns undefined if no attempt gives the right solid. */
export async function writeStep(request: StepRequest): Promise<Uint8Array | undefined> {
  for (const options of ATTEMPTS) {
    const text = await OpenCascadeScope.run((scope) => attempt(scope, request, options)).catch((error: unknown) => {
      if (!(error instanceof KernelFailure)) throw error;
    });
    if (text) return new TextEncoder().encode(text);
  }
  return undefined;
}
