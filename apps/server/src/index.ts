export { type RunningServer, type ServeOptions, serve } from "./serve.ts";
export { backUp, replaceAdminLink, restore, verifyParts, type Whereabouts } from "./upkeep.ts";
