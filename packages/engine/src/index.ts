export { isCadFile, LENGTH_UNITS, type LengthUnit } from "@manyview/exchange";
export { catalogue, checkPart } from "./check.ts";
export { Engine } from "./engine.ts";
export { importPart } from "./exchange.ts";
