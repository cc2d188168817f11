// Values as people type them: numbers, quantities with units, and expressions over named values.
import jsep from "jsep";
import { InputError, suggest } from "./errors.ts";

export type Value = number | string;
export type Units = "mm" | "in";
export type Measure = "length" | "angle";

export const MILLIMETRES_PER: Record<Units, number> = { mm: 1, in: 25.4 };

/** A variable (no `feature`), or a feature's parameter. */
export interface Reference {
  readonly feature?: string;
  readonly name: string;
}

export interface Expression {
  readonly references: readonly Reference[];
  /** The kinds of unit that the text spells out. */
  readonly measures: ReadonlySet<Measure>;
  /** Lengths go in and come out in the part's units, angles in degrees. */
  evaluate(units: Units, lookUp: (reference: Reference) => number): number;
}

const MAX_LENGTH = 500;
const DEGREE = Math.PI / 180;

const UNITS = new Map<string, { measure: Measure; size: number }>([
  ...Object.entries({ mm: 1, cm: 10, m: 1000, um: 0.001, µm: 0.001, ft: 304.8, thou: 0.0254 })
    .concat(["in", "inch", "inches", '"', "″", "”"].map((name) => [name, 25.4]))
    .map(([name, size]) => [name, { measure: "length", size }] as const),
  ...Object.entries({ "°": 1, deg: 1, rad: 1 / DEGREE }).map(
    ([name, size]) => [name, { measure: "angle", size }] as const,
  ),
]);

const OPERATORS = new Map<string, (a: number, b: number) => number>([
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
]);

// All take one argument, so a comma is always a decimal comma.
const FUNCTIONS = new Map<string, (x: number) => number>([
  ["sqrt", Math.sqrt],
  ["abs", Math.abs],
  ["round", Math.round],
  ["sin", (x) => Math.sin(x * DEGREE)],
  ["cos", (x) => Math.cos(x * DEGREE)],
  ["tan", (x) => Math.tan(x * DEGREE)],
]);

// A mixed number, a fraction that carries a unit, or a decimal; then its unit, if any.
const UNIT = String.raw`[°"″”]|\p{L}+`;
const QUANTITY = new RegExp(
  String.raw`(?<![\p{L}\d_.$])(?:(?<whole>\d+)\s+(?<mixed>\d+/\d+)|(?<fraction>\d+/\d+)(?=\s*(?:${UNIT}))|` +
    String.raw`(?<decimal>(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[-+]?\d+)?))(?:\s*(?<unit>${UNIT}))?`,
  "giu",
);

type Evaluate = Expression["evaluate"];

function magnitude({ whole, mixed, fraction, decimal }: Record<string, string | undefined>): number {
  if (decimal === undefined) {
    const [above, below] = String(mixed ?? fraction).split("/");
    return Number(whole ?? 0) + Number(above) / Number(below);
  }
  if (/^[1-9]\d{0,2},\d{3}$/.test(decimal))
    throw new InputError(
      `"${decimal}" is ambiguous: write ${decimal.replace(",", ".")} or ${decimal.replace(",", "")}`,
    );
  return Number(decimal.replace(",", "."));
}

class Compiler {
  readonly references: Reference[] = [];
  readonly measures = new Set<Measure>();
  readonly #quantities = new Map<string, Evaluate>();
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  compile(): Evaluate {
    // jsep knows no units, so each quantity goes to it as a name.
    const source = this.#text.replaceAll("−", "-").replace(QUANTITY, (...match) => this.#quantity(match.at(-1)));
    if (/(^|[-+*/(])\s*$/.test(source)) throw new InputError(`"${this.#text}" is unfinished`);
    let tree: jsep.Expression;
    try {
      tree = jsep(source);
    } catch {
      throw this.#unreadable();
    }
    return this.#node(tree as jsep.CoreExpression);
  }

  #quantity(groups: Record<string, string | undefined>): string {
    const value = magnitude(groups);
    const unit = groups.unit === undefined ? undefined : UNITS.get(groups.unit.toLowerCase());
    if (groups.unit !== undefined && !unit)
      throw new InputError(
        `"${this.#text}" has the unknown unit "${groups.unit}".${suggest(groups.unit, [...UNITS.keys()])}`,
      );
    if (unit) this.measures.add(unit.measure);
    const name = `$${this.#quantities.size}`;
    const size = value * (unit?.size ?? 1);
    this.#quantities.set(name, (units) => (unit?.measure === "length" ? size / MILLIMETRES_PER[units] : size));
    return ` ${name} `;
  }

  #node(node: jsep.CoreExpression): Evaluate {
    const child = (expression: jsep.Expression): Evaluate => this.#node(expression as jsep.CoreExpression);
    if (node.type === "Identifier") return this.#quantities.get(node.name) ?? this.#reference({ name: node.name });
    if (node.type === "MemberExpression" && !node.computed && node.object.type === "Identifier") {
      const feature = String(node.object.name);
      if (!this.#quantities.has(feature)) return this.#reference({ feature, name: String(node.property.name) });
    }
    if (node.type === "UnaryExpression" && (node.operator === "-" || node.operator === "+")) {
      const [sign, operand] = [node.operator === "-" ? -1 : 1, child(node.argument)];
      return (...scope) => sign * operand(...scope);
    }
    if (node.type === "BinaryExpression") {
      const [operator, left, right] = [OPERATORS.get(node.operator), child(node.left), child(node.right)];
      if (operator) return (...scope) => operator(left(...scope), right(...scope));
    }
    if (node.type === "CallExpression" && node.arguments.length === 1) {
      const [apply, [argument]] = [FUNCTIONS.get(String(node.callee.name)), node.arguments.map(child)];
      if (apply && argument) return (...scope) => apply(argument(...scope));
    }
    throw this.#unreadable();
  }

  #reference(reference: Reference): Evaluate {
    this.references.push(reference);
    return (_, lookUp) => lookUp(reference);
  }

  #unreadable(): InputError {
    return new InputError(`"${this.#text}" is neither a quantity (12.5, 1/2 in) nor an expression (base.width / 2)`);
  }
}

const NO_MEASURES: ReadonlySet<Measure> = new Set();

/** Throws an InputError that says what is wrong with the text. */
export function parseValue(value: Value): Expression {
  if (typeof value === "number") return { references: [], measures: NO_MEASURES, evaluate: () => value };
  if (value.trim() === "") throw new InputError("is empty");
  if (value.length > MAX_LENGTH) throw new InputError(`is longer than ${MAX_LENGTH} characters`);
  const compiler = new Compiler(value);
  return { evaluate: compiler.compile(), references: compiler.references, measures: compiler.measures };
}
