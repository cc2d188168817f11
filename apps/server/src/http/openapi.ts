// Builds the OpenAPI description from the route declarations.
import { z } from "zod";
import { version } from "../../../../package.json";
import type { Route } from "./route.ts";

const schemaOf = (schema: z.ZodType): z.core.JSONSchema.BaseSchema => z.toJSONSchema(schema, { io: "input" });

function parametersOf(place: "path" | "query", declared: z.ZodType | undefined): object[] {
  const { properties = {}, required = [] } = declared ? schemaOf(declared) : {};
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    in: place,
    required: required.includes(name),
    schema,
  }));
}

function operationOf({ path, summary, status = 200, params, query, body, upload }: Route): object {
  const part = path.includes(":id") ? z.object({ id: z.uuid() }) : undefined;
  const json = (schema: z.ZodType): object => ({ "application/json": { schema: schemaOf(schema) } });
  return {
    summary,
    parameters: [...parametersOf("path", part), ...parametersOf("path", params), ...parametersOf("query", query)],
    ...(body && { requestBody: { required: true, content: json(body) } }),
    ...(upload && { requestBody: { required: true, description: upload, content: { "*/*": {} } } }),
    responses: {
      [status]: { description: "Success" },
      default: { description: "An error", content: json(z.object({ error: z.string() })) },
    },
  };
}

export function describeApi(routes: Route[]): object {
  const paths: Record<string, object> = {};
  for (const route of routes) {
    const path = `/api${route.path.replace(/:(\w+)/g, "{$1}")}`;
    paths[path] = { ...paths[path], [route.method]: operationOf(route) };
  }
  return {
    openapi: "3.1.0",
    info: { title: "Manyview", version },
    components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
    security: [{ token: [] }],
    paths,
  };
}
