import type { Store } from "@manyview/store";
import type { Access } from "./access.ts";
import type { Errands } from "./errands/errands.ts";
import type { Thumbnails } from "./errands/thumbnails.ts";
import type { Admissions } from "./sync/admissions.ts";
import type { Rooms } from "./sync/rooms.ts";

/** What routes and sockets work with. A node has one of each. */
export interface Services {
  store: Store;
  access: Access;
  admissions: Admissions;
  rooms: Rooms;
  errands: Errands;
  thumbnails: Thumbnails;
}
