import { version } from "../../../package.json";

/** The build defines it: a hash of the engine's source and of its kernel's version. */
declare const ENGINE_HASH: string | undefined;

/** Names this release in the history. It changes with every change to the rules, even if the version does not. */
export const RELEASE = typeof ENGINE_HASH === "undefined" ? version : `${version}+${ENGINE_HASH}`;
