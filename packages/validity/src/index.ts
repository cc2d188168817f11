export { type Judged, type Rehearse, Validity } from "./validity.ts";
