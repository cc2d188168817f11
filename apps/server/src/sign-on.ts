// Single sign-on by OpenID Connect: the authorization code flow, with PKCE. The browser's window keeps the secrets of
// an attempt, so the server needs no cookie, and any node can finish what another has started.
import type { SignOnAttempt } from "@manyview/part/protocol";
import type { Identity } from "@manyview/store";
import * as oidc from "openid-client";
import { MAX_NAME_LENGTH } from "./limits.ts";
import { log } from "./log.ts";
import { RequestError } from "./request-error.ts";
import type { ProviderSettings } from "./settings.ts";

/** A person is waiting. */
const TIMEOUT_SECONDS = 10;

/** Every provider must take the secret in a header. The body is preferred, because some decode the header wrongly. */
function authenticationWith(secret: string | undefined): oidc.ClientAuth {
  if (secret === undefined) return oidc.None();
  return (provider, ...request) => {
    const takesBody = provider.token_endpoint_auth_methods_supported?.includes("client_secret_post");
    return (takesBody ? oidc.ClientSecretPost : oidc.ClientSecretBasic)(secret)(provider, ...request);
  };
}

const textOf = (claim: unknown): string | undefined =>
  typeof claim === "string" ? claim.trim().slice(0, MAX_NAME_LENGTH) || undefined : undefined;

function failure(error: unknown): RequestError {
  const isRefusal = error instanceof oidc.AuthorizationResponseError || error instanceof oidc.ResponseBodyError;
  if (isRefusal)
    return new RequestError(403, `The sign-on provider refused: ${error.error_description ?? error.error}.`);
  const reason = error instanceof Error ? (error.cause instanceof Error ? error.cause : error).message : String(error);
  // Only the message is logged, because the error may hold the provider's tokens.
  log.warn({ reason }, "Single sign-on failed");
  return new RequestError(502, `Single sign-on failed: ${reason}.`);
}

export class SignOn {
  readonly #settings: ProviderSettings;
  #configuration: oidc.Configuration | undefined;

  constructor(settings: ProviderSettings) {
    this.#settings = settings;
  }

  /** Returns where to send the browser. With `asksAgain`, the provider does not reuse the last person's sign-in. */
  async start(asksAgain: boolean): Promise<{ url: string; attempt: SignOnAttempt }> {
    const attempt = { state: oidc.randomState(), nonce: oidc.randomNonce(), verifier: oidc.randomPKCECodeVerifier() };
    const url = oidc.buildAuthorizationUrl(await this.#discover(), {
      redirect_uri: this.#settings.redirectUrl,
      scope: "openid profile email",
      state: attempt.state,
      nonce: attempt.nonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(attempt.verifier),
      code_challenge_method: "S256",
      ...(asksAgain && { prompt: "login" }),
    });
    return { url: url.href, attempt };
  }

  /** `query` is that of the address to which the provider sent the browser back. Throws a RequestError. */
  async finish(query: string, attempt: SignOnAttempt): Promise<Identity> {
    const claims = await this.#claims(await this.#discover(), query, attempt).catch((error) => {
      throw failure(error);
    });
    const [email, { domains }] = [textOf(claims.email), this.#settings];
    const domain = claims.email_verified === true ? email?.split("@").at(-1)?.toLowerCase() : undefined;
    if (domains.length > 0 && !domains.includes(domain ?? ""))
      throw new RequestError(403, `To sign in here, you need a verified email address at ${domains.join(" or ")}.`);
    const name = textOf(claims.name) ?? textOf(claims.preferred_username) ?? email ?? claims.sub;
    return { issuer: claims.iss, subject: claims.sub, name, email: email ?? null };
  }

  async #claims(
    configuration: oidc.Configuration,
    query: string,
    { state, nonce, verifier }: SignOnAttempt,
  ): Promise<oidc.IDToken> {
    const address = Object.assign(new URL(this.#settings.redirectUrl), { search: query });
    const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier };
    const tokens = await oidc.authorizationCodeGrant(configuration, address, checks);
    const claims = tokens.claims();
    if (!claims) throw new Error("the provider sent no ID token");
    if ((claims.name && claims.email) || !configuration.serverMetadata().userinfo_endpoint) return claims;
    return { ...(await oidc.fetchUserInfo(configuration, tokens.access_token, claims.sub)), ...claims };
  }

  /** Not at the server's start, because links and tokens must work while the provider is down. */
  async #discover(): Promise<oidc.Configuration> {
    const { issuer, clientId, clientSecret } = this.#settings;
    const options = {
      timeout: TIMEOUT_SECONDS,
      execute: issuer.protocol === "http:" ? [oidc.allowInsecureRequests] : [],
    };
    this.#configuration ??= await oidc
      .discovery(issuer, clientId, undefined, authenticationWith(clientSecret), options)
      .catch((error) => {
        throw failure(error);
      });
    return this.#configuration;
  }
}
