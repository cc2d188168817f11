export { planOf } from "./plan.ts";
export { sheetOf } from "./sheet.ts";
