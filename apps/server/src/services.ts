import type { Store } from "@manyview/store";
import type { Access } from "./access.ts";
import type { JobPool } from "./jobs/job-pool.ts";
import type { Thumbnails } from "./jobs/thumbnails.ts";
import type { SignOn } from "./sign-on.ts";
import type { ConnectionAccess } from "./sync/connection-access.ts";
import type { PartSessions } from "./sync/part-sessions.ts";

/** The services that routes and sockets use. A node has one of each. */
export interface Services {
  store: Store;
  access: Access;
  connectionAccess: ConnectionAccess;
  sessions: PartSessions;
  jobs: JobPool;
  thumbnails: Thumbnails;
  signOn: SignOn | undefined;
  publicUrl: string | undefined;
}
