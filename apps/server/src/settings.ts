// The server's settings from environment variables. A wrong one is an InputError that names the variable.
import { InputError } from "@manyview/part";

export interface ProviderSettings {
  issuer: URL;
  clientId: string;
  /** Undefined for a public client. */
  clientSecret: string | undefined;
  /** If there are any, a person needs a verified email address in one of these domains. */
  domains: string[];
  redirectUrl: string;
}

export interface Settings {
  databaseUrl?: string;
  adminToken?: string;
  /** Where people reach the server, if a proxy stands in front of it. */
  publicUrl?: string;
  /** Where other nodes on the same PostgreSQL reach this one. */
  nodeUrl?: string;
  /** How many parts this node holds in memory at once. */
  maxParts: number;
  /** For single sign-on. */
  provider?: ProviderSettings;
}

type Environment = Record<string, string | undefined>;

/** A small part takes about 40 MB. */
const DEFAULT_MAX_PARTS = 100;

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

const read = (environment: Environment, name: string): string | undefined => environment[name]?.trim() || undefined;

function readUrl(
  environment: Environment,
  name: string,
  form: string,
  isRight: (url: URL) => boolean,
): URL | undefined {
  const text = read(environment, name);
  if (text === undefined) return undefined;
  if (URL.canParse(text) && isRight(new URL(text))) return new URL(text);
  throw new InputError(`${name} is not of the form ${form}.`);
}

export const readPublicUrl = (environment: Environment): string | undefined =>
  readUrl(
    environment,
    "MANYVIEW_PUBLIC_URL",
    "https://parts.example.com, without a path",
    ({ protocol, href, origin }) => /^https?:$/.test(protocol) && href === `${origin}/`,
  )?.origin;

function readProvider(environment: Environment, publicUrl: string | undefined): ProviderSettings | undefined {
  const issuer = readUrl(
    environment,
    "MANYVIEW_OIDC_ISSUER",
    "https://login.example.com. Plain HTTP is allowed only on this computer",
    ({ protocol, hostname }) => protocol === "https:" || (protocol === "http:" && LOOPBACK.test(hostname)),
  );
  const clientId = read(environment, "MANYVIEW_OIDC_CLIENT_ID");
  if (!issuer && !clientId) return undefined;
  if (!issuer || !clientId || !publicUrl) {
    const missing = issuer ? (clientId ? "PUBLIC_URL" : "OIDC_CLIENT_ID") : "OIDC_ISSUER";
    throw new InputError(`Single sign-on also needs MANYVIEW_${missing}.`);
  }
  return {
    issuer,
    clientId,
    clientSecret: read(environment, "MANYVIEW_OIDC_CLIENT_SECRET"),
    domains:
      read(environment, "MANYVIEW_OIDC_DOMAINS")
        ?.toLowerCase()
        .split(/[\s,;@]+/)
        .filter(Boolean) ?? [],
    redirectUrl: `${publicUrl}/sign-in`,
  };
}

export function readSettings(environment: Environment): Settings {
  const publicUrl = readPublicUrl(environment);
  const maxParts = read(environment, "MANYVIEW_MAX_PARTS") ?? String(DEFAULT_MAX_PARTS);
  if (!/^[1-9]\d*$/.test(maxParts)) throw new InputError("MANYVIEW_MAX_PARTS is not a whole number above 0.");
  return {
    databaseUrl: environment.DATABASE_URL || undefined,
    adminToken: environment.MANYVIEW_TOKEN || undefined,
    publicUrl,
    nodeUrl: readUrl(environment, "MANYVIEW_NODE_URL", "http://host:port", ({ protocol }) => protocol === "http:")
      ?.origin,
    maxParts: Number(maxParts),
    provider: readProvider(environment, publicUrl),
  };
}
