// The setup sheet, with the tools and setups that the shop assigns, and the shop's limits.

import { type OutsideThread, type Plan, type PlannedFeature, type StoredFeature, TOOL_TYPES } from "@manyview/part";
import { Printer } from "lucide-react";
import type { ReactNode } from "react";
import { ToneIcon } from "../controls/badge.tsx";
import { Button } from "../controls/button.tsx";
import { ErrorMessage } from "../controls/error-message.tsx";
import { SelectField } from "../controls/select.tsx";
import { useQuery } from "../controls/use-query.ts";
import { formatLength, formatSizes, formatVolume, titleOf } from "../format.ts";
import { useEditing } from "../modelling/editing.ts";
import { TextField, textOf, ValueField } from "../modelling/fields.tsx";
import { useNames } from "../modelling/names.ts";
import { OpenViewPrompt } from "../modelling/view-panel.tsx";
import { useLive, usePart, useSession, useUi } from "../session.ts";
import { download } from "../top-bar/export-menu.tsx";
import { select } from "../ui-state.ts";
import { ShopProfile } from "./shop-profile.tsx";

const VIEW = "manufacturing";

function Assignment({
  feature,
  line: { tool },
  setup,
}: {
  feature: StoredFeature;
  line: PlannedFeature;
  setup: string;
}): ReactNode {
  const editing = useEditing(VIEW, feature);
  const size = (key: "diameter" | "reach"): ReactNode => (
    <ValueField
      editing={editing}
      label={`Tool ${key}`}
      value={editing.get(`tool.${key}`)}
      kind="optional size"
      placeholder={tool[key] === undefined ? "" : formatLength(tool[key], editing.part.units)}
      as={(value) => ({ [`tool.${key}`]: value })}
    />
  );
  return (
    <div className="stack">
      <TextField editing={editing} label="Tool name" flatKey="tool.name" placeholder="For example T12" />
      <SelectField
        label="Tool type"
        value={textOf(editing.get("tool.type"))}
        options={[["", "As suggested"], ...TOOL_TYPES]}
        disabled={editing.readOnly}
        choose={(type) => editing.set({ "tool.type": type || null })}
      />
      {size("diameter")}
      {size("reach")}
      <TextField editing={editing} label="Setup" flatKey="setup" placeholder={setup} />
    </div>
  );
}

interface SetupProps {
  title: string;
  /** The setup's name. Features that are not planned have none. */
  name?: string;
  detail?: string;
  lines: PlannedFeature[];
}

function SetupSection({ title, name = "", detail, lines }: SetupProps): ReactNode {
  const { ui } = useSession();
  const { views, units } = usePart();
  const selected = useUi((state) => state.view === VIEW && state.selected);
  const names = useNames(VIEW);
  const chosen = views[VIEW]?.features.find(({ id }) => id === selected);
  return (
    <section aria-label={title}>
      <h2 className="banner">
        {title} <span className="muted align-end">{detail}</span>
      </h2>
      <ol className="cards">
        {lines.map((line) => (
          <li key={line.feature} aria-current={line.feature === selected || undefined}>
            <button
              type="button"
              className="summary"
              title="Assign a tool or a setup"
              onClick={() => select(ui, line.feature, VIEW)}
            >
              <span className="title">
                <span>
                  <strong>{line.feature}</strong> {names.get(line.feature)}
                </span>
                <span className="muted">
                  {line.instances.length > 1 && `${line.instances.length}× `}
                  {formatSizes(line, units)}
                </span>
              </span>
              <span>
                {[line.tool, ...line.furtherTools].map((tool) => tool.name).join(", then ")}
                {line.thread?.depth !== undefined && `, ${formatLength(line.thread.depth, units)} deep`}
                <span className="muted"> · {line.assigned ? "assigned" : "suggested"}</span>
              </span>
            </button>
            {line.flags.map((flag) => (
              <p key={flag} className="with-icon">
                <ToneIcon tone="warning" label="Warning" /> {flag}
              </p>
            ))}
            {chosen?.id === line.feature && <Assignment feature={chosen} line={line} setup={name} />}
          </li>
        ))}
      </ol>
    </section>
  );
}

function OutsideThreads({ threads }: { threads: OutsideThread[] }): ReactNode {
  const { units } = usePart();
  return (
    <section aria-label="Outside threads">
      <h2 className="banner">Outside threads</h2>
      <ul className="cards">
        {threads.map(({ view, feature, instances, callout, depth, setup }) => (
          <li key={`${view} ${instances[0]}`}>
            <p>
              <strong>{feature}</strong> {instances.length > 1 && `${instances.length}× `}
              {callout}
              {depth !== undefined && `, ${formatLength(depth, units)} long`}
              {setup !== undefined && <span className="muted"> · {setup}</span>}
            </p>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function Shop(): ReactNode {
  const session = useSession();
  const { views, units } = usePart();
  const revision = useLive((state) => state.revision);
  const { value: plan, error } = useQuery(views[VIEW] && (() => session.query<Plan>("plan", { view: VIEW })), revision);
  if (!views[VIEW])
    return (
      <OpenViewPrompt view={VIEW} label="Find the machining features">
        The setup sheet and the shop's checks come from the manufacturing view, which is not open yet.
      </OpenViewPrompt>
    );
  if (!plan) return error ? <ErrorMessage>{error}</ErrorMessage> : <p className="empty">Planning…</p>;
  const stock = views[VIEW].features.find((feature) => session.describe(feature.class, VIEW)?.raw);
  return (
    <>
      <div className="space-between padded">
        <p>
          <strong>{titleOf(plan.stock.class)}</strong> {formatSizes(plan.stock, units)}
        </p>
        <Button onClick={() => download(session, "/plan/html", " setup sheet.html")}>
          <Printer /> Setup sheet
        </Button>
      </div>
      {stock && <ShopProfile view={VIEW} stock={stock} plan={plan} />}
      {plan.setups.map(({ name, volume, features }, index) => (
        <SetupSection
          key={name}
          name={name}
          title={`Setup ${index + 1}`}
          detail={`${name} · ${formatVolume(volume, units)}`}
          lines={features}
        />
      ))}
      {plan.unplanned.length > 0 && <SetupSection title="Not planned" lines={plan.unplanned} />}
      {plan.outsideThreads && <OutsideThreads threads={plan.outsideThreads} />}
    </>
  );
}
