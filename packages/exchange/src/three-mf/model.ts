// One model file of a 3MF package: its objects, and the build that places them. All lengths come out in mm.
import type { Triangle, Vec3 } from "@manyview/geometry";
import { InputError } from "@manyview/part";
import { checkTriangleCount, digitsOf, largestOf, printedNoise } from "../stl/soup.ts";
import { LENGTH_UNITS } from "../units.ts";
import { inSmallerUnit, scaling, type Transform } from "./transform.ts";
import { readXml, type XmlElement, XmlFault } from "./xml.ts";

/** An item of the build, or a component of an object. */
export interface Reference {
  readonly id: string;
  /** The model file that has the object, if it is another one. */
  readonly path: string | undefined;
  readonly transform: Transform;
}

export interface ModelObject {
  readonly name: string;
  /** `model` for a solid. The others are supports and surfaces. */
  readonly type: string;
  readonly points: Vec3[];
  readonly triangles: Triangle[];
  readonly components: Reference[];
  /** The rounding error of its coordinates. */
  noise: number;
}

export interface Model {
  readonly objects: ReadonlyMap<string, ModelObject>;
  readonly build: readonly Reference[];
}

const CORE = /^http:\/\/schemas\.microsoft\.com\/3dmanufacturing\/(core\/2015\/02|2013\/01)$/;
const PRODUCTION = "http://schemas.microsoft.com/3dmanufacturing/production/2015/06";

/** These extensions leave the shape to the meshes. Others, such as beam lattices and Booleans, do not. */
const HARMLESS_EXTENSION = /\/(core|production|material|trianglesets)\//;

const UNITS = new Map<string, number>([
  ["micron", LENGTH_UNITS.um],
  ["millimeter", LENGTH_UNITS.mm],
  ["centimeter", LENGTH_UNITS.cm],
  ["meter", LENGTH_UNITS.m],
  ["inch", LENGTH_UNITS.in],
  ["foot", LENGTH_UNITS.ft],
]);

const unsupported = (extension: string): InputError =>
  new InputError(
    `The 3MF file needs the extension "${extension}", which Manyview does not read. Export it as a plain mesh, or as STEP.`,
  );

function unitOf(model: XmlElement): number {
  for (const prefix of model.attribute("requiredextensions")?.match(/\S+/g) ?? []) {
    const extension = model.namespaceOf(prefix) ?? prefix;
    if (!HARMLESS_EXTENSION.test(extension)) throw unsupported(extension);
  }
  const name = model.attribute("unit") ?? "millimeter";
  const unit = UNITS.get(name);
  if (!unit) throw new XmlFault(`"${name.slice(0, 30)}" is not a unit of 3MF`);
  return unit;
}

function required(element: XmlElement, name: string): string {
  const value = element.attribute(name)?.trim();
  if (!value) throw new XmlFault(`<${element.name}> has no "${name}"`);
  return value;
}

function checkedDigits(text: string): number {
  const digits = digitsOf(text);
  if (digits === undefined) throw new XmlFault(`"${text.slice(0, 30)}" is not a number`);
  return digits;
}

function referenceOf(element: XmlElement, unit: number): Reference {
  const words = element.attribute("transform")?.match(/\S+/g) ?? scaling(1).flat().map(String);
  if (words.length !== 12) throw new XmlFault(`a transform has ${words.length} numbers, not 12`);
  words.forEach(checkedDigits);
  const row = (at: number): Vec3 => [Number(words[at]), Number(words[at + 1]), Number(words[at + 2])];
  return {
    id: required(element, "objectid"),
    path: element.attribute("path", PRODUCTION),
    transform: inSmallerUnit([row(0), row(3), row(6), row(9)], unit),
  };
}

function triangleOf(element: XmlElement, points: number): Triangle {
  const corner = (name: string): number => {
    const text = required(element, name);
    if (/^\+?\d+$/.test(text) && Number(text) < points) return Number(text);
    throw new XmlFault(`a triangle names the vertex "${text.slice(0, 30)}", which its mesh does not have`);
  };
  return [corner("v1"), corner("v2"), corner("v3")];
}

export function parseModel(bytes: Uint8Array, path: string): Model {
  const objects = new Map<string, ModelObject>();
  const build: Reference[] = [];
  let current: ModelObject | undefined;
  let [unit, digits, largest, triangles] = [1, 0, 0, 0];
  const object = (): ModelObject => {
    if (!current) throw new XmlFault("a mesh or a component belongs to no object");
    return current;
  };
  readXml(bytes, path, (element) => {
    if (element.name === "beamlattice" || element.name === "booleanshape") throw unsupported(element.namespace);
    if (element.namespace && !CORE.test(element.namespace)) return;
    switch (element.name) {
      case "model":
        unit = unitOf(element);
        break;
      case "object": {
        const id = required(element, "id");
        if (objects.has(id)) throw new XmlFault(`a second object has the id ${id}`);
        const [name, type] = [element.attribute("name") ?? "", element.attribute("type") ?? "model"];
        current = { name, type, points: [], triangles: [], components: [], noise: 0 };
        objects.set(id, current);
        [digits, largest] = [0, 0];
        break;
      }
      case "vertex": {
        const [x, y, z] = [required(element, "x"), required(element, "y"), required(element, "z")];
        digits = Math.max(digits, checkedDigits(x), checkedDigits(y), checkedDigits(z));
        largest = largestOf([largest, Number(x), Number(y), Number(z)]);
        checkTriangleCount(object().points.push([Number(x) * unit, Number(y) * unit, Number(z) * unit]) / 3, "3MF");
        break;
      }
      case "triangles":
        object().noise = printedNoise(largest, digits) * unit;
        break;
      case "triangle":
        object().triangles.push(triangleOf(element, object().points.length));
        checkTriangleCount(++triangles, "3MF");
        break;
      case "component":
        object().components.push(referenceOf(element, unit));
        break;
      case "item":
        build.push(referenceOf(element, unit));
    }
  });
  return { objects, build };
}
