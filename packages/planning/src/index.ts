export { thumbnailOf } from "./picture.ts";
export { planOf } from "./plan.ts";
export { sheetOf } from "./sheet.ts";
