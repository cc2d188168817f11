export { EXPORT_FORMATS, type ExportFormat, isCadFile, LENGTH_UNITS, type LengthUnit } from "@manyview/exchange";
export { catalogue, checkPart, markIfUnreadable } from "./check.ts";
export { Engine } from "./engine.ts";
export { exportPart, importPart } from "./exchange.ts";
export type { Queries } from "./queries.ts";
