// Finds this window's token. Each window keeps its own, so two windows can be two people.
import type { Account } from "@manyview/part/protocol";
import { Api, ApiError } from "./api.ts";

export interface SignedIn {
  api: Api;
  account: Account;
}

const KEY = "manyview.token";

async function tryToken(token: string): Promise<SignedIn | undefined> {
  if (!/^[\x21-\x7e]+$/.test(token)) return undefined;
  const api = new Api(token);
  try {
    return { api, account: await api.get<Account>("/me") };
  } catch (error) {
    if (error instanceof ApiError && error.status === 401) return undefined;
    throw error;
  }
}

/** Signs in with the token in the URL, or else with a stored token. Throws an error that says what to do. */
export async function signIn(partId: string | undefined): Promise<SignedIn> {
  const linked = new URLSearchParams(location.hash.slice(1)).get("token");
  const partKey = `${KEY}.${partId}`;
  const remembered = [sessionStorage.getItem(KEY), localStorage.getItem(KEY), localStorage.getItem(partKey)];
  for (const token of linked === null ? remembered : [linked]) {
    const signedIn = token === null ? undefined : await tryToken(token);
    if (!signedIn) continue;
    sessionStorage.setItem(KEY, signedIn.api.token);
    localStorage.setItem(signedIn.account.administrator ? KEY : partKey, signedIn.api.token);
    history.replaceState(null, "", location.pathname);
    return signedIn;
  }
  const advice = "Open the link that the server printed when it started, or your invitation link.";
  throw new Error(`${linked === null ? "You are not signed in." : "This link is not valid on this server."} ${advice}`);
}

export function signOut(): void {
  for (const storage of [sessionStorage, localStorage])
    for (const key of Object.keys(storage)) if (key.startsWith(KEY)) storage.removeItem(key);
  location.assign("/");
}
