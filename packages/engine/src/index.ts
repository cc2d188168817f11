export { catalogue, checkPart } from "./check.ts";
export { Engine } from "./engine.ts";
