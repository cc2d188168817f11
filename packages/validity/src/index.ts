export { Validity } from "./validity.ts";
