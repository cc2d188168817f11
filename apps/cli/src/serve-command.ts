// The serve command.
import { parsePart } from "@manyview/part";
import { readSettings, serve } from "@manyview/server";
import bracket from "../../../examples/bracket.part.json" with { type: "json" };

export async function startServer({ host, port, data }: { host: string; port: number; data: string }): Promise<void> {
  const server = await serve({
    host,
    port,
    dataDir: data,
    ...readSettings(process.env),
    examples: [parsePart(bracket)],
  });
  console.log(`Manyview is running at ${server.url}\nSign in: ${server.signInUrl}`);
  for (const signal of ["SIGINT", "SIGTERM"])
    process.once(signal, () => void server.close().then(() => process.exit(0)));
}
