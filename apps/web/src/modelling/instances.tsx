// Skipping, restoring and detaching one instance of a pattern.
import {
  equalJson,
  featureOf,
  InputError,
  type Json,
  type Place,
  placeOf,
  type Report,
  splitFaceReference,
} from "@manyview/part";
import { Crosshair } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button, IconButton } from "../controls/button.tsx";
import { Field } from "../controls/field.tsx";
import { useSession } from "../session.ts";
import { type FaceHit, select } from "../ui-state.ts";
import { pickFace } from "./commands.ts";
import type { Editing } from "./editing.ts";

/** More would crowd the form. The others can still be typed. */
const MAX_LISTED = 12;

const inWords = (place: Json): string => [place].flat().join(", ");

function readPlace(text: string): Json {
  if (text.trim() === "") return null;
  const [, i, j = "0"] = /^\s*(\d+)(?:[\s,;]+(\d+))?\s*$/.exec(text) ?? [];
  if (i === undefined) throw new InputError("Type its place, counted from 0, such as 2, 0");
  return [Number(i), Number(j)];
}

export function Instances({ editing }: { editing: Editing }): ReactNode {
  const session = useSession();
  const { view, feature, instances, readOnly, get, set } = editing;
  const [chosen, setChosen] = useState<Json>(null);
  const stored = get("pattern.skip");
  const skipped = Array.isArray(stored) ? stored : [];
  const instancesAt = (place: Json): string[] =>
    instances.map(({ id }) => id).filter((id) => equalJson(placeOf(id), place));
  const isChosen = (place: Json): boolean => inWords(place) === inWords(chosen);
  const isSkipped = skipped.some(isChosen);
  const here = isSkipped ? [] : instancesAt(chosen);
  const mayLeave = here.length > 0 && here.length < instances.length;

  function choose(place: Json): void {
    setChosen(place);
    const faces = instancesAt(place).map((id) => ({ feature: id }));
    session.ui.setState({ highlight: faces.length > 0 ? { key: "instance", view, faces, cells: [] } : undefined });
  }

  function placeAt({ face }: FaceHit): Place {
    const instance = splitFaceReference(face).feature;
    const place = featureOf(instance) === feature.id ? placeOf(instance) : undefined;
    if (!place) throw new Error(`${face} is not a face of "${feature.id}". Click one of its instances.`);
    return place;
  }

  function setSkipped(places: Json[]): void {
    set({ "pattern.skip": places.length > 0 ? places : null });
    session.ui.setState({ highlight: undefined });
  }

  async function detach(): Promise<void> {
    const { views } = await session.post<Report>("/ops", [{ op: "detach", view, feature: here[0] }]);
    // A new feature comes last.
    const added = views[view]?.features.at(-1);
    select(session.ui, added && featureOf(added.id), view);
  }

  return (
    <>
      {!readOnly && (
        <>
          <Field
            label="Instance"
            text={inWords(chosen)}
            placeholder="Type or click one"
            readOnly={readOnly}
            read={readPlace}
            write={choose}
          >
            <IconButton
              icon={Crosshair}
              label="Click an instance"
              onClick={() => pickFace(session, `Click an instance of ${feature.id}`, (hit) => choose(placeAt(hit)))}
            />
          </Field>
          <div className="field">
            <span />
            <div className="row">
              {isSkipped ? (
                <Button onClick={() => setSkipped(skipped.filter((place) => !isChosen(place)))}>Restore</Button>
              ) : (
                <Button disabled={!mayLeave} onClick={() => setSkipped([...skipped, chosen])}>
                  Skip
                </Button>
              )}
              <Button disabled={!mayLeave} onClick={() => session.attempt(detach)}>
                Detach
              </Button>
            </div>
          </div>
        </>
      )}
      {skipped.length > 0 && (
        <div className="field">
          <span className="label">Skipped</span>
          <div className="row">
            {[...new Map(skipped.slice(0, MAX_LISTED).map((place) => [inWords(place), place]))].map(
              ([words, place]) => (
                <Button key={words} variant="link" disabled={readOnly} onClick={() => choose(place)}>
                  [{words}]
                </Button>
              ),
            )}
            {skipped.length > MAX_LISTED && <span className="muted">and {skipped.length - MAX_LISTED} more</span>}
          </div>
        </div>
      )}
    </>
  );
}
