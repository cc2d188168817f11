export { backUp, type DatabaseLocation, replaceAdminLink, restore, verifyParts } from "./administration.ts";
export { type RunningServer, type ServeOptions, serve } from "./serve.ts";
export { readPublicUrl, readSettings } from "./settings.ts";
