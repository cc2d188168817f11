// The selected feature's values. The fields come from its class's declaration.
import { featureOf, type StoredFeature } from "@manyview/part";
import { Copy, Move, Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { Button, Tool } from "../controls/button.tsx";
import { Choice } from "../controls/choice.tsx";
import { Fold } from "../controls/fold.tsx";
import { select } from "../desk.ts";
import { Comments, useComments } from "../history/comments.tsx";
import { COMMAND } from "../keys.ts";
import { useDesk, useLive, useSession } from "../session.ts";
import { duplicateSelected, move, recast, removeSelected } from "./commands.ts";
import { Constraints } from "./constraints.tsx";
import { type Editing, useEditing } from "./editing.ts";
import { TextField, textOf } from "./fields.tsx";
import { Placement } from "./placement.tsx";
import { ProfileEditor } from "./profile-editor.tsx";
import { Repetition } from "./repetition.tsx";
import { Sizes, Thread } from "./sizes.tsx";

const MOST_COUNTERPARTS = 6;

function Counterparts({ editing: { part, instances } }: { editing: Editing }): ReactNode {
  const { desk } = useSession();
  return Object.keys(part.views).map((other) => {
    const ids = [...new Set(instances.flatMap(({ counterparts }) => counterparts?.[other] ?? []).map(featureOf))];
    return (
      ids.length > 0 && (
        <p key={other} className="row">
          <span className="quiet">In {other}</span>
          {ids.slice(0, MOST_COUNTERPARTS).map((id) => (
            <Button key={id} look="link" onClick={() => select(desk, id, other)}>
              {id}
            </Button>
          ))}
          {ids.length > MOST_COUNTERPARTS && <span className="quiet">and {ids.length - MOST_COUNTERPARTS} more</span>}
        </p>
      )
    );
  });
}

/** A feature that stands on a face can become any other of its nature that does. */
function ClassChoice({ editing: { view, feature, description, readOnly, get } }: { editing: Editing }): ReactNode {
  const session = useSession();
  const kin = (session.catalogue[view] ?? []).filter(
    ({ nature, source, faces }) => nature === description?.nature && source !== "shape" && get(`attach.${faces[0]}`),
  );
  return (
    <Choice
      label="Class"
      value={textOf(feature.class)}
      options={[...new Set([textOf(feature.class), ...kin.map(({ name }) => name)])].sort()}
      disabled={readOnly || kin.length === 0}
      choose={(name) => session.attempt(() => recast(session, feature, name))}
    />
  );
}

export function FeatureForm({ view, feature }: { view: string; feature: StoredFeature }): ReactNode {
  const session = useSession();
  const editing = useEditing(view, feature);
  const { description, readOnly } = editing;
  const findings = useLive(({ report }) => report?.views[view]?.findings);
  const isDrawing = useDesk(({ dialog }) => dialog === "profile");
  const comments = useComments(view).filter((comment) => comment.feature === feature.id);
  const error = findings?.find(
    ({ severity, features: [id = ""] }) => severity === "error" && featureOf(id) === feature.id,
  );
  const isPlaceable = description !== undefined && description.source !== "shape";
  const run = (command: () => unknown) => () => session.attempt(command);

  return (
    <section className="form" aria-label="Selected feature">
      <header>
        <h2>{feature.id}</h2>
        <span className="quiet grow">{textOf(feature.name)}</span>
        {!readOnly && (
          <div className="tools">
            {isPlaceable && (
              <Tool icon={Move} label="Move to another face" onClick={run(() => move(session, feature))} />
            )}
            {isPlaceable && (
              <Tool
                icon={Copy}
                label="Duplicate"
                keys={`${COMMAND}+D`}
                onClick={run(() => duplicateSelected(session))}
              />
            )}
            <Tool icon={Trash2} label="Delete" keys="Delete" onClick={run(() => removeSelected(session))} />
          </div>
        )}
      </header>
      <div className="rows">
        {error && <p className="problem">{error.message}</p>}
        <Counterparts editing={editing} />
        <ClassChoice editing={editing} />
        <Sizes editing={editing} />
        {description?.raw && !readOnly && (
          <p className="quiet">
            Changing the stock changes the part. A size that is locked stays when the part shrinks, and the excess is
            machined away.
          </p>
        )}
        {description?.source === "profile" && (
          <Button onClick={() => session.desk.setState({ dialog: "profile" })}>
            {readOnly ? "Show" : "Edit"} the profile
          </Button>
        )}
      </div>
      {isPlaceable && <Placement editing={editing} />}
      {description?.drilled && <Thread editing={editing} />}
      {isPlaceable && <Repetition editing={editing} />}
      <Constraints editing={editing} />
      <Fold title="Name and note" summary={textOf(feature.note)}>
        <TextField editing={editing} label="Name" flatKey="name" placeholder={feature.id} />
        <TextField editing={editing} label="Note" flatKey="note" />
      </Fold>
      <Fold title="Comments" summary={comments.length || undefined} open={comments.length > 0}>
        <Comments comments={comments} about={{ view, feature: feature.id }} />
      </Fold>
      {isDrawing && description?.source === "profile" && (
        <ProfileEditor
          editing={editing}
          close={() => session.desk.setState({ dialog: undefined, preview: undefined })}
        />
      )}
    </section>
  );
}
