// Access to OpenCascade, which is loaded on first use. Its objects are not garbage collected, so a scope owns and frees
// them.
import { deflateSync, inflateSync } from "node:zlib";
import { getOrCreate, type Vec3 } from "@manyview/geometry";
import type { gp_Dir, gp_Pnt, OpenCascadeInstance, TopoDS_Shape } from "replicad-opencascadejs";

export type Shape = TopoDS_Shape;
type Kind = "SOLID" | "SHELL" | "FACE" | "EDGE";

interface Owned {
  delete(): void;
}

/** OpenCascade failed. The message is its own, and means little to a user. */
export class KernelFailure extends Error {
  override readonly name = "KernelFailure";
}

/** Limits the inflated size of a stored solid, so that a small file cannot use up the memory. */
const MAX_BREP_BYTES = 400e6;

/** In this build, `delete` leaks the memory of many classes. So an instance that grows beyond this is discarded. */
const MAX_MEMORY = 256 * 2 ** 20;

/** The relative error of a volume. It is far below what the check of an export allows. */
const VOLUME_PRECISION = 1e-7;

let loaded: Promise<OpenCascadeInstance> | undefined;

export class OpenCascadeScope {
  readonly oc: OpenCascadeInstance;
  readonly #owned: Owned[] = [];

  private constructor(oc: OpenCascadeInstance) {
    this.oc = oc;
  }

  static async run<T>(work: (scope: OpenCascadeScope) => T): Promise<T> {
    const silent = (): void => {};
    loaded ??= import("replicad-opencascadejs").then((module) => module.default({ print: silent, printErr: silent }));
    const scope = new OpenCascadeScope(await loaded);
    try {
      return scope.nested(() => work(scope));
    } catch (error) {
      if (!(error instanceof Error && error.name === "RuntimeError")) throw error;
      // After a WebAssembly trap the memory may be corrupt, so the next caller gets a new instance.
      loaded = undefined;
      throw new KernelFailure(error.message);
    } finally {
      if (scope.oc.wasmMemory.buffer.byteLength > MAX_MEMORY) loaded = undefined;
    }
  }

  /** Runs `work`, and then frees every object that it passed to `own`. */
  nested<T>(work: () => T): T {
    const mark = this.#owned.length;
    try {
      return work();
    } catch (error) {
      if (error instanceof Error) throw error;
      const message = this.oc.getExceptionMessage(error as never).join(": ");
      this.oc.decrementExceptionRefcount(error as never);
      throw new KernelFailure(message);
    } finally {
      for (const each of this.#owned.splice(mark).reverse()) each.delete();
    }
  }

  own<T extends Owned | null>(object: T): T {
    if (object) this.#owned.push(object);
    return object;
  }

  /** Makes a temporary file in OpenCascade's in-memory file system, and returns its path. */
  scratchFile(content: string): string {
    const path = `/scratch-${this.#owned.length}`;
    this.oc.FS.writeFile(path, content);
    this.own({ delete: () => this.oc.FS.unlink(path) });
    return path;
  }

  point(at: Vec3): gp_Pnt {
    return this.own(new this.oc.gp_Pnt(...at));
  }

  direction(along: Vec3): gp_Dir {
    return this.own(new this.oc.gp_Dir(...along));
  }

  /** The sub-shapes of one kind, once for each use. Those inside a shape of the kind `outside` are skipped. */
  subShapes(shape: Shape, kind: Kind, outside?: Kind): Shape[] {
    const found: Shape[] = [];
    const explorer = this.own(new this.oc.TopExp_Explorer(shape, `TopAbs_${kind}`, `TopAbs_${outside ?? "SHAPE"}`));
    for (; explorer.More(); explorer.Next()) found.push(this.own(explorer.Current()));
    return found;
  }

  compound(shapes: readonly Shape[]): Shape {
    const [builder, whole] = [this.own(new this.oc.TopoDS_Builder()), this.own(new this.oc.TopoDS_Compound())];
    builder.MakeCompound(whole);
    for (const shape of shapes) builder.Add(whole, shape);
    return whole;
  }

  volumeOf(shape: Shape): number {
    const properties = this.own(new this.oc.GProp_GProps());
    this.oc.BRepGProp.VolumeProperties(shape, properties, VOLUME_PRECISION, false, false);
    return properties.Mass();
  }

  /** As a part stores it: BREP text, deflated, in base 64. */
  pack(shape: Shape): string {
    return deflateSync(this.oc.BRepToolsWrapper.Write(shape)).toString("base64");
  }

  unpack(brep: string): Shape {
    let text: string;
    try {
      text = inflateSync(Buffer.from(brep, "base64"), { maxOutputLength: MAX_BREP_BYTES }).toString();
    } catch {
      throw new KernelFailure("the stored solid is damaged");
    }
    return this.own(this.oc.BRepToolsWrapper.Read(text));
  }
}

/** Reads a point, and frees it. */
export function readAndFree(point: Pick<gp_Pnt, "X" | "Y" | "Z" | "delete">): Vec3 {
  const coordinates: Vec3 = [point.X(), point.Y(), point.Z()];
  point.delete();
  return coordinates;
}

/** A map whose keys are shapes. It ignores their orientation. */
export class ShapeMap<T> {
  readonly #oc: OpenCascadeInstance;
  readonly #buckets = new Map<number, { shape: Shape; value: T }[]>();

  constructor({ oc }: OpenCascadeScope) {
    this.#oc = oc;
  }

  /** The value that a shape has. If it has none yet, it gets this one. */
  getOrSet(shape: Shape, value: T): T {
    const bucket = getOrCreate(this.#buckets, this.#oc.ReplicadShapeHasher.HashCode(shape, 2 ** 31 - 1), () => []);
    const held = bucket.find((entry) => entry.shape.IsSame(shape));
    if (!held) bucket.push({ shape, value });
    return held ? held.value : value;
  }
}
