import type { ClassDescription } from "@manyview/part";
import { Plus } from "lucide-react";
import { Popover } from "radix-ui";
import { type ReactNode, useState } from "react";
import { Button } from "../controls/button.tsx";
import { titleOf } from "../format.ts";
import { useLive, useReadOnlyReason, useSession, useUi } from "../session.ts";
import { add } from "./commands.ts";
import { Glyph } from "./glyph.tsx";

const GROUPS = [
  "Holes",
  "Pockets, slots and steps",
  "Turning",
  "Edges",
  "Add material",
  "Cuts with a profile of your own",
] as const;

const TURNED_SHAPES = ["turned_step", "groove", "face_groove"];

function groupOf({ nature, drilled, source, shape }: ClassDescription): (typeof GROUPS)[number] {
  if (nature === "additive") return "Add material";
  if (drilled) return "Holes";
  if (TURNED_SHAPES.includes(shape)) return "Turning";
  if (source === null) return "Pockets, slots and steps";
  return source === "edge" ? "Edges" : "Cuts with a profile of your own";
}

/** Other words that people may search for. */
const HOLE_SYNONYMS = "drill bore tap thread port";
const SYNONYMS: Record<string, string> = {
  pocket: "recess keyway keyseat",
  passage: "window cutout obround slot",
  through_slot: "groove keyway channel",
  blind_slot: "keyway",
  v_slot: "groove vee",
  round_slot: "groove",
  t_slot: "t slot tee",
  keyway: "broach hub",
  contour: "outline outside perimeter",
  profile_contour: "outline outside perimeter sketch",
  turned_step: "journal shoulder seat lathe",
  groove: "circlip o-ring relief undercut lathe",
  face_groove: "o-ring seal",
  hex_bar: "hexagon",
  hex_stock: "hexagon",
  tube: "pipe",
  rectangular_tube: "box section",
  step: "shoulder rebate",
  chamfer: "bevel",
  fillet: "round radius blend",
  protrusion: "pad",
  boss: "pin hub",
  profile_protrusion: "extrude sketch",
  profile_pocket: "extrude cut sketch",
  turned_profile: "revolve shaft lathe",
  turned_cut: "revolve groove o-ring undercut",
};

export function Palette(): ReactNode {
  const session = useSession();
  const view = useUi((state) => state.view);
  const isOpen = useUi(({ dialog }) => dialog === "palette");
  const isViewOpen = useLive(({ part }) => part?.views[view] !== undefined);
  const readOnlyReason = useReadOnlyReason(view);
  const [search, setSearch] = useState("");
  const classes = (session.catalogue[view] ?? []).filter(
    ({ name, source, drilled }) =>
      source !== "shape" &&
      `${titleOf(name)} ${SYNONYMS[name] ?? ""} ${drilled ? HOLE_SYNONYMS : ""}`
        .toLowerCase()
        .includes(search.trim().toLowerCase()),
  );
  const groups = GROUPS.map((title) => ({ title, members: classes.filter((each) => groupOf(each) === title) })).filter(
    ({ members }) => members.length > 0,
  );
  const named = classes.find(({ name }) => titleOf(name).toLowerCase().startsWith(search.trim().toLowerCase()));

  function show(shown: boolean): void {
    session.ui.setState({ dialog: shown ? "palette" : undefined });
    setSearch("");
  }

  function choose(description: ClassDescription | undefined): void {
    if (!description) return;
    show(false);
    session.attempt(() => add(session, description));
  }

  return (
    <Popover.Root open={isOpen} onOpenChange={show}>
      <Popover.Trigger asChild>
        <Button variant="primary" disabled={readOnlyReason !== undefined || !isViewOpen} title={readOnlyReason}>
          <Plus /> Add feature
        </Button>
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          className="menu palette"
          aria-label="Feature classes"
          align="start"
          sideOffset={6}
          // While a face is being picked, leave the focus in the input for its name.
          onCloseAutoFocus={(event) => session.ui.getState().mode.kind === "pick" && event.preventDefault()}
        >
          <form action={() => choose(search.trim() ? (named ?? classes[0]) : undefined)}>
            <input
              aria-label="Find a class"
              placeholder="Find a class"
              value={search}
              onChange={({ target }) => setSearch(target.value)}
            />
          </form>
          {groups.map(({ title, members }) => (
            <section key={title} aria-label={title}>
              <h2 className="heading">{title}</h2>
              {members.map((description) => (
                <button key={description.name} type="button" onClick={() => choose(description)}>
                  <Glyph description={description} />
                  {titleOf(description.name)}
                </button>
              ))}
            </section>
          ))}
          {groups.length === 0 && <p className="empty">The {view} view has no such class.</p>}
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
