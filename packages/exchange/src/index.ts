export { isCadFile } from "./detect-format.ts";
export { type ReadOptions, readSolid } from "./read.ts";
export { LENGTH_UNITS, type LengthUnit } from "./units.ts";
export { EXPORT_FORMATS, type ExportFormat, writeSolid } from "./write.ts";
