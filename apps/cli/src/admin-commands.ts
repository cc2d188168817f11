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
    .option(
      "--url <address>",
      "the server's address, to put in the link (default: MANYVIEW_PUBLIC_URL, or else this computer)",
    )
    .action(async (options) => {
      const { readPublicUrl, replaceAdminLink } = await server();
      const url = options.url?.replace(/\/+$/, "") ?? readPublicUrl(process.env) ?? "http://127.0.0.1:4180";
      console.log(`Sign in: ${await replaceAdminLink(locationOf(options), url)}`);
    });

  const audit = program.command("audit").description("check the history that a server keeps");
  databaseCommand(
    audit,
    "verify [part]",
    "check the hashes, replay the log, and evaluate the part again at each entry",
  ).action(async (partId, options) => {
    const print = ({ id, name }: { id: string; name: string }, text: string): void =>
      console.log(printable(`${id} ${JSON.stringify(name)}: ${text}`));
    const deleted = await (await server()).verifyParts(locationOf(options), partId, (part, found) => {
      const { remarks = [] } = found;
      for (const { first, last, text } of remarks)
        print(part, `${first === last ? `entry ${first}` : `entries ${first} to ${last}`}: ${text}`);
      if ("problem" in found) print(part, `entry ${found.seq} ${found.problem}`);
      else {
        const result = remarks.length > 0 ? "all match their hashes" : "all correct";
        print(part, `${counted(found.entries, "entry", "entries")}, ${result}; the newest hash is ${found.hash}`);
      }
      if ("problem" in found || remarks.some(({ isUnchecked }) => isUnchecked)) process.exitCode = 1;
    });
    for (const { author, time, entries, hash, ...part } of deleted)
      print(
        part,
        `deleted by ${author.name} at ${time}; it had ${counted(entries, "entry", "entries")}, and the last hash was ${hash}`,
      );
  });
}
