export { isCadFile } from "./content.ts";
export { type ReadOptions, readSolid } from "./read.ts";
export { LENGTH_UNITS, type LengthUnit } from "./size.ts";
export { EXPORT_FORMATS, type ExportFormat, writeSolid } from "./write.ts";
