// The manyview command. Exit status: 0 if the part is valid and consistent, 1 if not, 2 for bad input or arguments.
import { Command, CommanderError, InvalidArgumentError } from "commander";
import { version } from "../../../package.json";
import { addAdminCommands } from "./admin-commands.ts";
import { BAD_INPUT, CommandError, INTERNAL_ERROR, isInputError } from "./command-error.ts";
import type { Job } from "./job.ts";
import { printable } from "./print.ts";
import { type Options, supervise } from "./supervise.ts";

/** Node's timers overflow at 2^31 ms, which is a little more than this. */
const MAX_TIME_LIMIT_SECONDS = 2_000_000;

/** The same limit as the server has for opening a view. */
const DEFAULT_TIME_LIMIT_SECONDS = 300;

/** TCP port numbers have 16 bits. */
const MAX_PORT = 65535;

function portNumber(text: string): number {
  if (!/^\d{1,5}$/.test(text) || Number(text) > MAX_PORT)
    throw new InvalidArgumentError(`A port is a number from 0 to ${MAX_PORT}.`);
  return Number(text);
}

function seconds(text: string): number {
  if (!(Number(text) > 0 && Number(text) <= MAX_TIME_LIMIT_SECONDS))
    throw new InvalidArgumentError(`A time limit is a number of seconds, above 0 and up to ${MAX_TIME_LIMIT_SECONDS}.`);
  return Number(text);
}

function solidNumber(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("Solids are numbered from 1.");
  return Number(text);
}

const program = new Command("manyview")
  .description("Multi-view feature modelling: one part, in the designer's features and in the machinist's.")
  .version(version)
  .exitOverride()
  .addHelpText(
    "after",
    `
Examples:
  manyview check bracket.part.json
  manyview open bracket.part.json --view manufacturing --out both.part.json
  manyview edit both.part.json --ops wider.json --out both.part.json
  manyview open housing.step --view design --out housing.part.json
  manyview export housing.part.json --out housing.step
  manyview plan housing.part.json --shop plastic --out sheet.html
  manyview serve --port 4180`,
  );

const partCommand = (name: Job["command"], description: string): Command =>
  program
    .command(name)
    .description(description)
    .argument("<file>", "a part file, or a STEP, STL or 3MF file")
    .option("--library <file>", "add a team's own classes and views to the part")
    .option("--shop <profile>", "the shop's limits: metal, plastic, or a profile's file")
    .option("--json", "print the report as JSON")
    .option("--units <unit>", "the unit of an STL file: um, mm, cm, m, in or ft (default: mm)")
    .option("--solid <number>", "which solid to take from a file that holds several", solidNumber)
    .option("--time-limit <seconds>", "stop with an error after this many seconds", seconds, DEFAULT_TIME_LIMIT_SECONDS)
    .action((file: string, options: Options) => supervise(name, file, options));

partCommand("check", "evaluate and validate a part")
  .option("--fix", "apply all the fixes that keep the part's shape")
  .option("--out <file>", "write the part to this file");

partCommand("open", "open a view by identifying its features, or rebuild a view that is already open")
  .requiredOption("--view <name>", "design, manufacturing, or a view of the library")
  .option("--out <file>", "write the part, with the view, to this file")
  .option("--pick <file>", "a JSON array of points on the part: report the feature at each");

partCommand("edit", "apply operations, and update the other views")
  .requiredOption("--ops <file>", "a JSON array of operations; - reads standard input")
  .option("--out <file>", "write the edited part to this file");

partCommand("export", "write a part's solid for another system")
  .requiredOption("--out <file>", "its extension gives the format: .step, .stp, .stl, .3mf or .glb")
  .option("--view <name>", "the open view to build it from (default: design)");

partCommand("plan", "make the setup sheet; this opens the manufacturing view if necessary")
  .option("--out <file>", "its extension gives the format: .json, .csv or .html")
  .option("--view <name>", "a view that starts from stock (default: manufacturing)");

program
  .command("serve")
  .description("run the server: on PostgreSQL when DATABASE_URL is set, else on an embedded database")
  .option("--port <number>", "the port to listen on", portNumber, 4180)
  .option("--host <address>", "the address to listen on", "127.0.0.1")
  .option("--data <folder>", "the folder of the embedded database", ".manyview")
  // The server is loaded on demand, so that the other commands start quickly.
  .action(async (options) => (await import("./serve-command.ts")).startServer(options));

addAdminCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  else if (error instanceof CommandError || isInputError(error)) {
    console.error(`manyview: ${printable(error.message)}`);
    process.exitCode = error instanceof CommandError ? error.status : BAD_INPUT;
  } else {
    console.error(error);
    process.exitCode = INTERNAL_ERROR;
  }
}
