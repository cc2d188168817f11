// The part file as a JSON Schema, for editors and other programs. It is made from the schemas that read the file.
import { z } from "zod";
import { featureSchema } from "./feature.ts";
import { partSchema } from "./part-file.ts";
import { formsOf, strict } from "./schema.ts";

function describe(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  const { $schema: _, ...described } = z.toJSONSchema(schema, {
    io: "input",
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      const forms = formsOf(zodSchema);
      if (!forms) return;
      for (const key of Object.keys(jsonSchema)) delete jsonSchema[key];
      jsonSchema.anyOf = forms.map(describe);
    },
  });
  return described;
}

export const partJsonSchema = (): object => ({
  $schema: "https://json-schema.org/draft/2020-12/schema",
  title: "Manyview part file, version 1",
  description: "Its form alone. Whether its classes, parameters and faces exist is for `manyview check` to say.",
  ...describe(partSchema.extend({ views: z.record(z.string(), strict({ features: z.array(featureSchema) })) })),
});
