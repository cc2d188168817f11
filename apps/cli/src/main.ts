// The manyview command. Exit status: 0 valid and consistent, 1 otherwise, 2 unreadable input or a wrong call.
import { InputError } from "@manyview/part";
import { Command, CommanderError, InvalidArgumentError } from "commander";
import { version } from "../../../package.json";
import { check, edit, open } from "./modelling.ts";
import { printable } from "./print.ts";

const UNREADABLE = 2;
const INTERNAL_ERROR = 70;

function portNumber(text: string): number {
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError("A port is a number from 0 to 65535.");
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
  manyview serve --port 4180`,
  );

const onPart = (name: string, description: string): Command =>
  program
    .command(name)
    .description(description)
    .argument("<file>", "a part file")
    .option("--library <file>", "add a team's own classes and views to the part")
    .option("--json", "print the report as JSON");

onPart("check", "evaluate and validate a part").action(check);

onPart("open", "open a view by identifying its features, or build an open one afresh")
  .requiredOption("--view <name>", "design, manufacturing, or a view of the library")
  .option("--out <file>", "write the part, with the view, to this file")
  .action(open);

onPart("edit", "apply operations, and have the other views follow")
  .requiredOption("--ops <file>", "a JSON array of operations; - reads standard input")
  .option("--out <file>", "write the edited part to this file")
  .action(edit);

program
  .command("serve")
  .description("run the server: on PostgreSQL when DATABASE_URL is set, else on an embedded database")
  .option("--port <number>", "the port to listen on", portNumber, 4180)
  .option("--host <address>", "the address to listen on", "127.0.0.1")
  .option("--data <folder>", "where the embedded database lives", ".manyview")
  // The server is loaded on demand, so that the other commands start quickly.
  .action(async (options) => (await import("./serving.ts")).startServer(options));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : UNREADABLE;
  else {
    console.error(error instanceof InputError ? `manyview: ${printable(error.message)}` : error);
    process.exitCode = error instanceof InputError ? UNREADABLE : INTERNAL_ERROR;
  }
}
