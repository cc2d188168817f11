import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../controls/button.tsx";
import { Menu, MenuHeading, MenuItem } from "../controls/menu.tsx";
import { type Session, usePart, useSession, useUi } from "../session.ts";
import { notify } from "../ui-state.ts";

export function download(session: Session, route: string, extension: string): void {
  const { api, path, live, ui } = session;
  const name = `${live.store.getState().part?.name}${extension}`;
  notify(ui, `Preparing ${name}…`);
  session.attempt(() => live.saved().then(() => api.download(path + route, name)));
}

export function ExportMenu(): ReactNode {
  const session = useSession();
  const { views } = usePart();
  const view = useUi((state) => state.view);
  const query = views[view] ? `?view=${view}` : "";
  const item = (label: string, route: string, extension: string): ReactNode => (
    <MenuItem key={label} onSelect={() => download(session, route, extension)}>
      {label}
    </MenuItem>
  );
  return (
    <Menu
      trigger={
        <Button>
          <Download /> Export
        </Button>
      }
    >
      <MenuHeading>The solid</MenuHeading>
      {["step", "stl", "3mf", "glb"].map((format) =>
        item(format.toUpperCase(), `/export/${format}${query}`, `.${format}`),
      )}
      <MenuHeading>For the shop</MenuHeading>
      {item("Setup sheet to print", "/plan/html", " setup sheet.html")}
      {item("Setup sheet as CSV", "/plan/csv", " setup sheet.csv")}
      <MenuHeading>All views and features</MenuHeading>
      {item("Part file", "", ".part.json")}
    </Menu>
  );
}
