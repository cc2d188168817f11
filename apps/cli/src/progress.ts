// One line of progress that rewrites itself. Only a terminal gets it, and only once the work has taken a while.
import type { Stage } from "./job.ts";
import { printable } from "./print.ts";

const REDRAW_EVERY_MS = 250;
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

  /** A line that stays. */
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
    this.#stream.write(ERASE + line.slice(0, (this.#stream.columns || 80) - 1));
    this.#drawn = true;
  }

  #erase(): void {
    if (this.#drawn) this.#stream.write(ERASE);
    this.#drawn = false;
  }
}
