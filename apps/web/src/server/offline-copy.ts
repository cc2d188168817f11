// The browser's copy of a part, in IndexedDB. It keeps edits that are not yet sent, also while the page is closed.
import type { Part } from "@manyview/part";
import { IndexeddbPersistence } from "y-indexeddb";
import type { Doc } from "yjs";

/** An edit that the server refused, and the part as this browser had it then. */
export interface RefusedEdit {
  reason: string;
  part: Part;
}

/** Starts the name of each copy. In localStorage, that name marks a copy that holds something the server lacks. */
const PREFIX = "manyview ";
const REFUSED = "refused";

/** If the browser blocks storage, IndexedDB never answers. */
const TIMEOUT_MS = 3000;

export class OfflineCopy {
  readonly #database: IndexeddbPersistence;

  private constructor(database: IndexeddbPersistence) {
    this.#database = database;
  }

  /**
   * Loads the copy into `doc`, and keeps it up to date. Each account has its own, because the server accepts an edit
   * only from its author. `onCleared` is called if another window clears the copy.
   */
  static async open(
    partId: string,
    accountId: string,
    doc: Doc,
    onCleared: () => void,
  ): Promise<OfflineCopy | undefined> {
    const timeout = new Promise<undefined>((resolve) => setTimeout(resolve, TIMEOUT_MS));
    try {
      const database = await Promise.race([
        new IndexeddbPersistence(`${PREFIX}${partId} ${accountId}`, doc).whenSynced,
        timeout,
      ]);
      database?.db?.addEventListener("versionchange", () => void database.destroy().then(onCleared));
      return database && new OfflineCopy(database);
    } catch {
      return undefined;
    }
  }

  setUnsaved(isUnsaved: boolean): void {
    this.#mark("unsaved", isUnsaved);
  }

  async readRefusedEdit(): Promise<RefusedEdit | undefined> {
    const text: unknown = await this.#database.get(REFUSED);
    return typeof text === "string" ? JSON.parse(text) : undefined;
  }

  async keepRefusedEdit(edit: RefusedEdit | undefined): Promise<void> {
    this.#mark(REFUSED, edit !== undefined);
    await (edit ? this.#database.set(REFUSED, JSON.stringify(edit)) : this.#database.del(REFUSED));
  }

  async clear(): Promise<void> {
    this.setUnsaved(false);
    await this.#database.clearData();
  }

  #mark(what: string, isSet: boolean): void {
    const key = `${this.#database.name} ${what}`;
    if (isSet) localStorage.setItem(key, "");
    else localStorage.removeItem(key);
  }
}

const marks = (): string[] => Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));

/** Whether clearing the copies would lose an edit, in any part. */
export const hasUnsavedCopies = (): boolean => marks().length > 0;

export async function clearOfflineCopies(): Promise<void> {
  for (const key of marks()) localStorage.removeItem(key);
  const databases = await indexedDB.databases().catch(() => []);
  const deletions = databases
    .flatMap(({ name }) => (name?.startsWith(PREFIX) ? indexedDB.deleteDatabase(name) : []))
    // A deletion that is blocked goes ahead when the window that blocks it closes.
    .map(
      (request) => new Promise((done) => Object.assign(request, { onsuccess: done, onerror: done, onblocked: done })),
    );
  await Promise.all(deletions);
}
