import type { Account, PartSummary } from "@manyview/part/protocol";
import type { ChangeEvent, ReactNode } from "react";
import type { Api } from "./api.ts";
import { Badge } from "./badge.tsx";
import { Problem } from "./problem.tsx";
import { verdictStatus } from "./status.ts";
import { TopBar } from "./top-bar.tsx";
import { useAction } from "./use-action.ts";
import { formatTime, titleOf } from "./words.ts";

export function PartList({ api, account, parts }: { api: Api; account: Account; parts: PartSummary[] }): ReactNode {
  const upload = useAction();

  function add({ target }: ChangeEvent<HTMLInputElement>): void {
    const file = target.files?.[0];
    if (file) upload.run(async () => location.assign(`/parts/${(await api.post<{ id: string }>("/parts", file)).id}`));
    target.value = "";
  }

  return (
    <>
      <TopBar who={account.name} />
      <main className="sheet">
        <div className="spread">
          <h1>Parts</h1>
          {account.administrator && (
            <label className="button primary">
              {upload.busy ? "Adding…" : "Add a part file"}
              <input className="unseen" type="file" accept=".json" disabled={upload.busy} onChange={add} />
            </label>
          )}
        </div>
        <Problem>{upload.error}</Problem>
        <table>
          <thead>
            <tr>
              <th>Name</th>
              <th>Status</th>
              <th>Your role</th>
              <th>Changed</th>
            </tr>
          </thead>
          <tbody>
            {parts.map((part) => (
              <tr key={part.id}>
                <td>
                  <a href={`/parts/${part.id}`}>{part.name.trim() || "Untitled"}</a>
                </td>
                <td>
                  <Badge status={verdictStatus(part)} />
                </td>
                <td>{titleOf(part.role)}</td>
                <td>{formatTime(part.changed)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </main>
    </>
  );
}
