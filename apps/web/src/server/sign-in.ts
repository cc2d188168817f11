// Finds this window's token. Each window keeps its own, so two windows can be two people.
import type { Caller, SignOnAttempt } from "@manyview/part/protocol";
import { Api, ApiError } from "./api.ts";
import { clearOfflineCopies } from "./offline-copy.ts";

export interface SignedIn {
  api: Api;
  account: Caller;
}

const KEY = "manyview.token";
const ATTEMPT_KEY = "manyview.sign-on";
/** Set from signing out until the next sign-on. The provider may still know the last person. */
const SIGNED_OUT_KEY = "manyview.signed-out";

/** The page to which the sign-on provider sends the browser back. */
export const SIGN_ON_PATH = "/sign-in";

const anonymous = new Api("");

async function tryToken(token: string | null): Promise<SignedIn | undefined> {
  if (token === null || !/^[\x21-\x7e]+$/.test(token)) return undefined;
  const api = new Api(token);
  try {
    return { api, account: await api.get<Caller>("/me") };
  } catch (error) {
    if (error instanceof ApiError && error.status === 401) return undefined;
    throw error;
  }
}

/** A browser may hold a member's token and the tokens of several invitations. This prefers one that opens the part. */
async function findRemembered(partId: string | undefined): Promise<SignedIn | undefined> {
  const tokens = [sessionStorage.getItem(KEY), localStorage.getItem(KEY), localStorage.getItem(`${KEY}.${partId}`)];
  let first: SignedIn | undefined;
  for (const token of new Set(tokens)) {
    const found = await tryToken(token);
    const opensPart = partId === undefined || (await found?.api.get(`/parts/${partId}/summary`).catch(() => false));
    if (found && opensPart) return found;
    first ??= found;
  }
  return first;
}

/**
 * Signs in with the token in the URL, or else with a stored token. Returns undefined if there is none, and throws if
 * the link is not valid.
 */
export async function signIn(partId: string | undefined): Promise<SignedIn | undefined> {
  const linked = new URLSearchParams(location.hash.slice(1)).get("token");
  const found = linked === null ? await findRemembered(partId) : await tryToken(linked);
  if (!found && linked !== null) throw new ApiError(401, "This link is not valid on this server.");
  if (!found) return undefined;
  // The link's own token is never kept, so signing out leaves the link working.
  const own = found.account.signedInBy
    ? found
    : await tryToken((await found.api.post<{ token: string }>("/me/sign-in")).token);
  if (!own) return undefined;
  sessionStorage.setItem(KEY, own.api.token);
  localStorage.setItem(own.account.guest ? `${KEY}.${partId}` : KEY, own.api.token);
  history.replaceState(null, "", location.pathname);
  return own;
}

export const offersSignOn = async (): Promise<boolean> =>
  (await anonymous.get<{ isOffered: boolean }>("/page/sign-on")).isOffered;

/** Leaves this page for the provider's. */
export async function startSignOn(): Promise<void> {
  const asksAgain = localStorage.getItem(SIGNED_OUT_KEY) !== null;
  const { url, attempt } = await anonymous.post<{ url: string; attempt: SignOnAttempt }>("/page/sign-on/start", {
    asksAgain,
  });
  sessionStorage.setItem(ATTEMPT_KEY, JSON.stringify({ attempt, path: location.pathname }));
  location.assign(url);
}

/** Takes the provider's answer from the URL, and puts back the URL at which signing on began. */
export async function finishSignOn(): Promise<void> {
  const [query, started] = [location.search, sessionStorage.getItem(ATTEMPT_KEY)];
  const { attempt, path = "/" }: { attempt?: SignOnAttempt; path?: string } = JSON.parse(started ?? "{}");
  sessionStorage.removeItem(ATTEMPT_KEY);
  history.replaceState(null, "", path);
  // This window did not start it, so the answer is somebody else's, or has been used.
  if (!attempt) return;
  const { token } = await anonymous.post<{ token: string }>("/page/sign-on/finish", { query, attempt });
  for (const storage of [sessionStorage, localStorage]) storage.setItem(KEY, token);
  localStorage.removeItem(SIGNED_OUT_KEY);
}

/** Ends every token of this browser, and clears its copies of parts. Returns false if the server could not be told. */
export async function signOut(): Promise<boolean> {
  const tokens = new Set<string | null>();
  for (const storage of [sessionStorage, localStorage])
    for (const key of Object.keys(storage).filter((each) => each.startsWith(KEY))) {
      tokens.add(storage.getItem(key));
      storage.removeItem(key);
    }
  localStorage.setItem(SIGNED_OUT_KEY, "");
  await clearOfflineCopies();
  const endings = [...tokens].map(async (token) => {
    const found = await tryToken(token);
    // The first release kept a link's own token, which must go on working.
    if (found?.account.signedInBy) await found.api.post("/me/sign-out");
  });
  return (await Promise.allSettled(endings)).every(({ status }) => status === "fulfilled");
}
