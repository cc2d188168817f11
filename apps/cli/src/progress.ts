// A progress line that is redrawn in place. It is shown only on a terminal, and only after the first second.
import type { Stage } from "./job.ts";
import { printable } from "./print.ts";

/** Often enough to look live, and rarely enough not to flicker. */
const REDRAW_EVERY_MS = 250;
/** Assumed if the terminal does not report its width. */
const DEFAULT_COLUMNS = 80;
const ERASE = "\r\u001b[K";

export class ProgressLine {
  readonly #stream: NodeJS.WriteStream;
  readonly #timer: NodeJS.Timeout | undefined;
  readonly #began = Date.now();
  #text = "";
  #drawn = false;

  constructor(stream: NodeJS.WriteStream) {
    this.#stream = stream;
    if (stream.isTTY) this.#timer = setInterval(() => this.#draw(), REDRAW_EVERY_MS);
  }

  show({ stage, done }: Stage): void {
    this.#text = printable(done === undefined ? stage : `${stage}: ${Math.floor(100 * done)}%`);
  }

  /** Prints a permanent line above the progress line. */
  printLine(text: string): void {
    this.#erase();
    this.#stream.write(`${text}\n`);
  }

  close(): void {
    clearInterval(this.#timer);
    this.#erase();
  }

  #draw(): void {
    const seconds = Math.floor((Date.now() - this.#began) / 1000);
    if (seconds === 0 || !this.#text) return;
    const line = `${this.#text} (${seconds} s; Ctrl-C cancels)`;
    this.#stream.write(ERASE + line.slice(0, (this.#stream.columns || DEFAULT_COLUMNS) - 1));
    this.#drawn = true;
  }

  #erase(): void {
    if (this.#drawn) this.#stream.write(ERASE);
    this.#drawn = false;
  }
}
