// Calls to the server's routes.
import { decodeGraphics } from "@manyview/part/protocol";
import { createDecoder } from "lib0/decoding";

export class ApiError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function saveFile(content: Blob, fileName: string): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: fileName }).click();
  URL.revokeObjectURL(href);
}

export class Api {
  readonly token: string;

  constructor(token: string) {
    this.token = token;
  }

  get<Result>(path: string): Promise<Result> {
    return this.send("GET", path);
  }

  post<Result>(path: string, body?: Blob | object): Promise<Result> {
    return this.send("POST", path, body);
  }

  async send<Result>(method: string, path: string, body?: Blob | object): Promise<Result> {
    return (await this.#request(method, path, body)).json();
  }

  /** For responses in the binary format that holds meshes. */
  async postForGraphics<Result>(path: string, body: object): Promise<Result> {
    const bytes = await (await this.#request("POST", path, body)).arrayBuffer();
    return decodeGraphics(createDecoder(new Uint8Array(bytes))) as Result;
  }

  async file(path: string): Promise<Blob> {
    return (await this.#request("GET", path)).blob();
  }

  async download(path: string, fileName: string): Promise<void> {
    saveFile(await this.file(path), fileName);
  }

  async #request(method: string, path: string, content?: Blob | object): Promise<Response> {
    const headers = { Authorization: `Bearer ${this.token}` };
    const body = content instanceof Blob ? content : JSON.stringify(content);
    const response = await fetch(`/api${path}`, { method, headers, body }).catch(() => {
      throw new ApiError(0, "The server cannot be reached.");
    });
    if (response.ok) return response;
    const { error } = await response.json().catch(() => ({}));
    throw new ApiError(response.status, error ?? `The server answered with status ${response.status}.`);
  }
}
