// The commands that work on a server's database. Each loads the server only when it runs.
import type { DatabaseLocation } from "@manyview/server";
import type { Command } from "commander";
import { printable } from "./print.ts";

const server = () => import("@manyview/server");

const locationOf = ({ data }: { data: string }): DatabaseLocation => ({
  dataDir: data,
  databaseUrl: process.env.DATABASE_URL || undefined,
});

const counted = (count: number, one: string, many: string): string => `${count} ${count === 1 ? one : many}`;

const databaseCommand = (parent: Command, name: string, description: string): Command =>
  parent
    .command(name)
    .description(description)
    .option("--data <folder>", "the folder of the embedded database; ignored if DATABASE_URL is set", ".manyview");

export function addAdminCommands(program: Command): void {
  databaseCommand(program, "backup <file>", "write a server's whole database to a file").action(
    async (file, options) => {
      const parts = await (await server()).backUp(locationOf(options), file);
      console.log(printable(`Wrote ${counted(parts, "part", "parts")} to ${file}.`));
    },
  );

  databaseCommand(program, "restore <file>", "fill a new database from a backup").action(async (file, options) => {
    console.log(`Restored ${counted(await (await server()).restore(locationOf(options), file), "part", "parts")}.`);
  });

  databaseCommand(program, "admin-link", "revoke the administrator's links and tokens, and print a new link")
    .option("--url <address>", "the server's address, to put in the link", "http://127.0.0.1:4180")
    .action(async (options) => {
      console.log(
        `Sign in: ${await (await server()).replaceAdminLink(locationOf(options), options.url.replace(/\/+$/, ""))}`,
      );
    });

  const audit = program.command("audit").description("check the history that a server keeps");
  databaseCommand(
    audit,
    "verify [part]",
    "check the hashes, replay the log, and evaluate the part again at each entry",
  ).action(async (partId, options) => {
    await (await server()).verifyParts(locationOf(options), partId, ({ id, name }, found) => {
      const result =
        "problem" in found
          ? `entry ${found.seq} ${found.problem}`
          : `${counted(found.entries, "entry", "entries")}, all correct; the newest hash is ${found.hash}`;
      console.log(printable(`${id} ${JSON.stringify(name)}: ${result}`));
      if ("problem" in found) process.exitCode = 1;
    });
  });
}
