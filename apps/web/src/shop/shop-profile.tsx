import { type Json, type Plan, readShop, SHOP_PROFILES, type StoredFeature, shopSchema } from "@manyview/part";
import type { ReactNode } from "react";
import { Disclosure } from "../controls/disclosure.tsx";
import { Field } from "../controls/field.tsx";
import { FileButton } from "../controls/file-button.tsx";
import { SelectField } from "../controls/select.tsx";
import { formatLength, titleOf } from "../format.ts";
import { useEditing } from "../modelling/editing.ts";
import { textOf, ValueField } from "../modelling/fields.tsx";
import { readTypedValue } from "../modelling/typed-value.ts";
import { required } from "../required.ts";
import { useSession } from "../session.ts";

/** A limit with no unit in this table is a length, in the part's units. */
const LIMITS: [key: string, label: string, unit?: string][] = [
  ["wall", "Thinnest wall"],
  ["holeDepth", "Deepest hole", "× Ø"],
  ["pocketDepth", "Deepest pocket", "× width"],
  ["cornerRadius", "Corner radius", "× depth"],
  ["threadLength", "Longest thread", "× Ø"],
  ["smallestCutter", "Smallest cutter"],
  ["largestDrill", "Largest drill"],
];

export function ShopProfile({ view, stock, plan }: { view: string; stock: StoredFeature; plan: Plan }): ReactNode {
  const session = useSession();
  const editing = useEditing(view, stock);
  const { part, readOnly, get, set } = editing;

  async function load(file: File): Promise<void> {
    const shop = readShop(new Uint8Array(await file.arrayBuffer()));
    set(Object.fromEntries(Object.keys(shopSchema.shape).map((key) => [`shop.${key}`, shop[key] ?? null])));
  }

  function readDrills(text: string): Json {
    const sizes = text.split(";").filter((each) => each.trim());
    return sizes.length > 0
      ? sizes.map((each) => readTypedValue(each, { measure: "length", kind: "size" }, part, view))
      : null;
  }

  return (
    <Disclosure title="Shop profile" summary={titleOf(plan.profile)}>
      <SelectField
        label="Material"
        value={plan.profile}
        options={SHOP_PROFILES}
        disabled={readOnly}
        choose={(profile) => set({ "shop.profile": profile })}
      />
      {LIMITS.map(([key, label, unit]) => (
        <ValueField
          key={key}
          editing={editing}
          label={label}
          value={get(`shop.${key}`)}
          kind="optional size"
          measure={unit ? "ratio" : "length"}
          placeholder={formatLength(required(plan.limits[key], `shop limit "${key}"`), unit ? "mm" : part.units)}
          as={(value) => ({ [`shop.${key}`]: value })}
          {...(unit && { unit })}
        />
      ))}
      <SelectField
        label="Drills"
        value={textOf(get("shop.drills")) || "both"}
        options={["both", "metric", "inch"]}
        disabled={readOnly}
        choose={(drills) => set({ "shop.drills": drills })}
      />
      <Field
        label="Extra drills"
        text={[get("shop.extraDrills") ?? []].flat().map(textOf).join("; ")}
        placeholder="6.35; 1/2 in"
        readOnly={readOnly}
        read={readDrills}
        write={(sizes) => set({ "shop.extraDrills": sizes })}
      />
      {!readOnly && (
        <FileButton accept=".json" take={(file) => session.attempt(() => load(file))}>
          Load a profile from a file
        </FileButton>
      )}
    </Disclosure>
  );
}
