export * from "./changes.ts";
export * from "./errors.ts";
export * from "./feature.ts";
export * from "./json.ts";
export * from "./operations.ts";
export * from "./part-file.ts";
export type * from "./report.ts";
export * from "./schema.ts";
export * from "./values.ts";
