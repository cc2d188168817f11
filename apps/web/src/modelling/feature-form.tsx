// The selected feature's values. The fields come from its class's declaration.
import { featureOf, type StoredFeature } from "@manyview/part";
import { Copy, Move, Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { Button, IconButton } from "../controls/button.tsx";
import { Disclosure } from "../controls/disclosure.tsx";
import { SelectField } from "../controls/select.tsx";
import { Comments, useComments } from "../history/comments.tsx";
import { useLive, useSession, useUi } from "../session.ts";
import { MODIFIER_KEY } from "../shortcuts.ts";
import { select } from "../ui-state.ts";
import { duplicateSelected, move, reclassify, removeSelected } from "./commands.ts";
import { Constraints } from "./constraints.tsx";
import { type Editing, useEditing } from "./editing.ts";
import { TextField, textOf } from "./fields.tsx";
import { PatternAndMirror } from "./pattern-and-mirror.tsx";
import { Placement } from "./placement.tsx";
import { ProfileEditor } from "./profile-editor.tsx";
import { Sizes, Thread } from "./sizes.tsx";

const MAX_COUNTERPARTS = 6;

function Counterparts({ editing: { part, instances } }: { editing: Editing }): ReactNode {
  const { ui } = useSession();
  return Object.keys(part.views).map((other) => {
    const ids = [...new Set(instances.flatMap(({ counterparts }) => counterparts?.[other] ?? []).map(featureOf))];
    return (
      ids.length > 0 && (
        <p key={other} className="row">
          <span className="muted">In {other}</span>
          {ids.slice(0, MAX_COUNTERPARTS).map((id) => (
            <Button key={id} variant="link" onClick={() => select(ui, id, other)}>
              {id}
            </Button>
          ))}
          {ids.length > MAX_COUNTERPARTS && <span className="muted">and {ids.length - MAX_COUNTERPARTS} more</span>}
        </p>
      )
    );
  });
}

/** A feature that is attached to a face can change to any class of the same nature that attaches in the same way. */
function ClassChoice({ editing: { view, feature, description, readOnly, get } }: { editing: Editing }): ReactNode {
  const session = useSession();
  const alternatives = (session.catalogue[view] ?? []).filter(
    ({ nature, source, faces }) => nature === description?.nature && source !== "shape" && get(`attach.${faces[0]}`),
  );
  return (
    <SelectField
      label="Class"
      value={textOf(feature.class)}
      options={[...new Set([textOf(feature.class), ...alternatives.map(({ name }) => name)])].sort()}
      disabled={readOnly || alternatives.length === 0}
      choose={(name) => session.attempt(() => reclassify(session, feature, name))}
    />
  );
}

export function FeatureForm({ view, feature }: { view: string; feature: StoredFeature }): ReactNode {
  const session = useSession();
  const editing = useEditing(view, feature);
  const { description, readOnly } = editing;
  const findings = useLive(({ report }) => report?.views[view]?.findings);
  const isDrawing = useUi(({ dialog }) => dialog === "profile");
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
        <span className="muted grow">{textOf(feature.name)}</span>
        {!readOnly && (
          <div className="button-group">
            {isPlaceable && (
              <IconButton icon={Move} label="Move to another face" onClick={run(() => move(session, feature))} />
            )}
            {isPlaceable && (
              <IconButton
                icon={Copy}
                label="Duplicate"
                keys={`${MODIFIER_KEY}+D`}
                onClick={run(() => duplicateSelected(session))}
              />
            )}
            <IconButton icon={Trash2} label="Delete" keys="Delete" onClick={run(() => removeSelected(session))} />
          </div>
        )}
      </header>
      <div className="stack">
        {error && <p className="error-message">{error.message}</p>}
        <Counterparts editing={editing} />
        <ClassChoice editing={editing} />
        <Sizes editing={editing} />
        {description?.raw && !readOnly && (
          <p className="muted">
            Changing the stock changes the part. If you lock a size, the stock keeps it when the part gets smaller. The
            extra material is then machined away.
          </p>
        )}
        {description?.source === "profile" && (
          <Button onClick={() => session.ui.setState({ dialog: "profile" })}>
            {readOnly ? "Show" : "Edit"} the profile
          </Button>
        )}
      </div>
      {isPlaceable && <Placement editing={editing} />}
      {description?.threadSide && <Thread editing={editing} />}
      {isPlaceable && <PatternAndMirror editing={editing} />}
      <Constraints editing={editing} />
      <Disclosure title="Name and note" summary={textOf(feature.note)}>
        <TextField editing={editing} label="Name" flatKey="name" placeholder={feature.id} />
        <TextField editing={editing} label="Note" flatKey="note" />
      </Disclosure>
      <Disclosure title="Comments" summary={comments.length || undefined} open={comments.length > 0}>
        <Comments comments={comments} about={{ view, feature: feature.id }} />
      </Disclosure>
      {isDrawing && description?.source === "profile" && (
        <ProfileEditor editing={editing} close={() => session.ui.setState({ dialog: undefined, preview: undefined })} />
      )}
    </section>
  );
}
