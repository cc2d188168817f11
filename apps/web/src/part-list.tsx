import type { Account, PartSummary } from "@manyview/part/protocol";
import type { ReactNode } from "react";
import { AddPart } from "./add-part.tsx";
import type { Api } from "./api.ts";
import { Badge } from "./badge.tsx";
import { verdictStatus } from "./status.ts";
import { TopBar } from "./top-bar.tsx";
import { formatTime, titleOf } from "./words.ts";

export function PartList({ api, account, parts }: { api: Api; account: Account; parts: PartSummary[] }): ReactNode {
  return (
    <>
      <TopBar who={account.name} />
      <main className="sheet">
        <h1>Parts</h1>
        {account.administrator && <AddPart api={api} />}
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
