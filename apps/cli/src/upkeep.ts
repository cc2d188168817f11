// The commands that work on a server's database. Each loads the server only when it runs.
import type { Whereabouts } from "@manyview/server";
import type { Command } from "commander";
import { printable } from "./print.ts";

const server = () => import("@manyview/server");

const whereOf = ({ data }: { data: string }): Whereabouts => ({
  dataDir: data,
  databaseUrl: process.env.DATABASE_URL || undefined,
});

const counted = (count: number, one: string, many: string): string => `${count} ${count === 1 ? one : many}`;

const onDatabase = (parent: Command, name: string, description: string): Command =>
  parent
    .command(name)
    .description(description)
    .option("--data <folder>", "where the embedded database lives, unless DATABASE_URL is set", ".manyview");

export function addUpkeep(program: Command): void {
  onDatabase(program, "backup <file>", "write a server's whole database to a file").action(async (file, options) => {
    const parts = await (await server()).backUp(whereOf(options), file);
    console.log(printable(`Wrote ${counted(parts, "part", "parts")} to ${file}.`));
  });

  onDatabase(program, "restore <file>", "fill a new database from a backup").action(async (file, options) => {
    console.log(`Restored ${counted(await (await server()).restore(whereOf(options), file), "part", "parts")}.`);
  });

  onDatabase(program, "admin-link", "revoke the administrator's links and tokens, and print a new link")
    .option("--url <address>", "where the server is reached", "http://127.0.0.1:4180")
    .action(async (options) => {
      console.log(
        `Sign in: ${await (await server()).replaceAdminLink(whereOf(options), options.url.replace(/\/+$/, ""))}`,
      );
    });

  const audit = program.command("audit").description("check the history that a server keeps");
  onDatabase(audit, "verify [part]", "check the hashes, replay the log and recompute each verdict").action(
    async (partId, options) => {
      await (await server()).verifyParts(whereOf(options), partId, ({ id, name }, found) => {
        const words =
          "flaw" in found
            ? `entry ${found.seq} ${found.flaw}`
            : `${counted(found.entries, "entry", "entries")}, sound up to the hash ${found.hash}`;
        console.log(printable(`${id} ${JSON.stringify(name)}: ${words}`));
        if ("flaw" in found) process.exitCode = 1;
      });
    },
  );
}
