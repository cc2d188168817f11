// What slicers keep beside the model: the names of objects, and the meshes that are not material. A slicer stores a
// modifier, a support blocker or a negative volume as an ordinary mesh, and only its settings tell them apart.
import { getOrCreate } from "@manyview/geometry";
import type { Zip } from "../archive.ts";
import { readXml } from "./xml.ts";

/** A part of an object: a component, or else a range of the object's own triangles. */
export interface Volume {
  readonly component: string | undefined;
  readonly triangles: readonly [first: number, last: number];
  role: "material" | "negative" | "helper";
}

export interface ObjectSettings {
  name?: string | undefined;
  readonly volumes: Volume[];
}

/** PrusaSlicer writes the first. Bambu Studio and OrcaSlicer write the second. */
const PATHS = ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"];

const roleOf = (type = "normal"): Volume["role"] =>
  /negative/i.test(type) ? "negative" : /modifier|support/i.test(type) ? "helper" : "material";

/** By the ids of the objects in the main model file. */
export async function slicerSettingsOf(zip: Zip): Promise<ReadonlyMap<string, ObjectSettings>> {
  const settings = new Map<string, ObjectSettings>();
  for (const path of PATHS.filter((each) => zip.has(each))) {
    let object: ObjectSettings | undefined;
    readXml(await zip.read(path), path, ({ name, attribute }) => {
      const volume = object?.volumes.at(-1);
      if (name === "object") object = getOrCreate(settings, attribute("id") ?? "", () => ({ volumes: [] }));
      else if (name === "plate") object = undefined;
      else if (name === "part" || name === "volume")
        object?.volumes.push({
          component: name === "part" ? attribute("id") : undefined,
          triangles: [Number(attribute("firstid")), Number(attribute("lastid"))],
          role: roleOf(attribute("subtype")),
        });
      else if (volume && attribute("key") === "volume_type") volume.role = roleOf(attribute("value"));
      else if (object && !volume && attribute("key") === "name") object.name = attribute("value");
    });
  }
  return settings;
}
