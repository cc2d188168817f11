// Calls to the server's routes.

export class ApiError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export class Api {
  readonly token: string;

  constructor(token: string) {
    this.token = token;
  }

  async get<Result>(path: string): Promise<Result> {
    return (await this.#request("GET", path)).json();
  }

  async post<Result>(path: string, body?: Blob | object): Promise<Result> {
    return (await this.#request("POST", path, body instanceof Blob ? body : JSON.stringify(body))).json();
  }

  async download(path: string, fileName: string): Promise<void> {
    const href = URL.createObjectURL(await (await this.#request("GET", path)).blob());
    Object.assign(document.createElement("a"), { href, download: fileName }).click();
    URL.revokeObjectURL(href);
  }

  async #request(method: string, path: string, body?: BodyInit): Promise<Response> {
    const headers = { Authorization: `Bearer ${this.token}` };
    const response = await fetch(`/api${path}`, { method, headers, body }).catch(() => {
      throw new ApiError(0, "The server cannot be reached.");
    });
    if (response.ok) return response;
    const { error } = await response.json().catch(() => ({}));
    throw new ApiError(response.status, error ?? `The server answered with status ${response.status}.`);
  }
}
