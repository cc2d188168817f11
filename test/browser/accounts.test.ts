// Signing in and out, sharing by name, and the list of parts. Single sign-on runs against a real provider on loopback.
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import Provider from "oidc-provider";
import { afterAll, describe, expect, test } from "vitest";
import { hasBrowser, workbenchForFile } from "../support/browser.ts";
import { freePort } from "../support/scratch.ts";
import { eventually } from "../support/server.ts";

const PEOPLE = {
  design: { name: "Design office", email: "design@example.com", email_verified: true },
  shop: { name: "Machine shop", email: "shop@example.com", email_verified: true },
  outsider: { name: "Outsider", email: "someone@example.org", email_verified: true },
  unverified: { name: "Unverified", email: "boss@example.com", email_verified: false },
};

/** Its sign-in page takes a key of PEOPLE. The provider's own pages load fonts from another site. */
async function startProvider(publicUrl) {
  const http = createServer().listen(0, "127.0.0.1");
  await once(http, "listening");
  const issuer = `http://127.0.0.1:${http.address().port}`;
  const provider = new Provider(issuer, {
    clients: [{ client_id: "manyview", client_secret: "secret for tests", redirect_uris: [`${publicUrl}/sign-in`] }],
    claims: { profile: ["name"], email: ["email", "email_verified"] },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...PEOPLE[sub] }) }),
    features: { devInteractions: { enabled: false } },
    pkce: { required: () => true },
    ttl: { Interaction: 600, Grant: 600, Session: 600, AccessToken: 600, IdToken: 600 },
  });
  async function interact(request, response) {
    if (request.method === "GET")
      return response
        .setHeader("content-type", "text/html")
        .end('<form method="post"><input name="user" aria-label="User"></form>');
    const accountId = new URLSearchParams(await text(request)).get("user");
    if (!PEOPLE[accountId])
      return provider.interactionFinished(request, response, {
        error: "access_denied",
        error_description: "No such user",
      });
    const grant = new provider.Grant({ accountId, clientId: "manyview" });
    grant.addOIDCScope("openid profile email");
    return provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  }
  const callback = provider.callback();
  http.on("request", (request, response) =>
    (request.url.startsWith("/interaction/") ? interact : callback)(request, response),
  );
  return { issuer, close: () => http.close().closeAllConnections() };
}

const port = await freePort();
const provider = await startProvider(`http://127.0.0.1:${port}`);
afterAll(provider.close);

describe.runIf(hasBrowser())("in Chromium", () => {
  const { server, open, invited, home } = workbenchForFile([provider.issuer]);
  server.port = port;
  server.settings = {
    MANYVIEW_PUBLIC_URL: server.url,
    MANYVIEW_OIDC_ISSUER: provider.issuer,
    MANYVIEW_OIDC_CLIENT_ID: "manyview",
    MANYVIEW_OIDC_CLIENT_SECRET: "secret for tests",
    MANYVIEW_OIDC_DOMAINS: "example.com",
  };

  async function signOn(window, user) {
    await window.button("Sign in with your company account").click();
    await window.enter("User", user);
    return window;
  }
  async function chooseFromMenu(window, item) {
    await window.page.locator(".account-button").click();
    await window.page.getByRole("menuitem", { name: item }).click();
  }
  const tokenOf = ({ page }) => page.evaluate(() => sessionStorage.getItem("manyview.token"));
  const copiesIn = ({ page }) => page.evaluate(async () => (await indexedDB.databases()).length);
  const statusOf = async (token) => (await server.request("GET", "/api/me", { token })).status;

  test("two people sign on, one adds a part and shares it by name, and the list shows what waits", async () => {
    const shop = await signOn(await open(server.url), "shop");
    await shop.waitForText("There are no parts yet.");
    const designer = await open(server.url);
    await designer.waitForText("You are not signed in");
    await designer.checkAccessibility("sign-in");
    await signOn(designer, "design");
    await designer.button("New part").click();
    await designer.enter("Name", "Clamp");
    await designer.waitForStatus();
    const path = `/api${new URL(designer.page.url()).pathname}`;
    await designer.button("Share").click();
    await designer.field("Their name").fill("mach");
    await designer.waitForText("shop@example.com");
    await designer.checkAccessibility("sharing by name");
    await designer.button("Share with Machine shop").click();
    await designer.field("Role of Machine shop").waitFor();
    await designer.enter("Their name", "Inspector");
    const invitation = await designer.field("Link").inputValue();
    // A link that a member makes outlasts the member's sign-in.
    const { body: guest } = await server.request("GET", "/api/me", { token: invitation.split("=")[1] });
    expect(guest).toMatchObject({ guest: true, expires: null });

    const post = async (window, route, body) =>
      server.request("POST", path + route, { token: await tokenOf(window), body });
    const hole = {
      id: "bore",
      class: "through_hole",
      params: { diameter: 8, depth: 20 },
      at: { origin: [30, 30, 20] },
    };
    await post(designer, "/ops", [{ op: "add", view: "design", feature: { ...hole, locked: ["diameter"] } }]);
    await post(shop, "/views/manufacturing");
    await post(shop, "/ops", [{ op: "set", view: "manufacturing", feature: "hole_1", params: { diameter: 8.5 } }]);
    await post(shop, "/comments", { text: "We have an 8.5 mm drill." });
    await designer.page.goto(server.url);
    await eventually(() => designer.list("Parts")).toEqual([
      expect.stringMatching(/Clamp.*1 change request.*1 new comment/s),
    ]);
    await designer.page.locator(".thumbnail img").waitFor();
    await designer.checkAccessibility("what waits");
    await designer.page.getByRole("link", { name: "Clamp" }).click();
    await Promise.all([designer.page.waitForResponse(/\/read$/), designer.tab("History")]);
    await designer.page.goto(server.url);
    await eventually(() => designer.list("Parts")).toEqual([expect.stringMatching(/1 change request$/)]);

    // Signing out, in the part.
    await shop.page.goto(server.url + path.slice("/api".length));
    await eventually(shop.saving).toBe("Saved");
    const token = await tokenOf(shop);
    expect([await statusOf(token), await copiesIn(shop)]).toEqual([200, 1]);
    await chooseFromMenu(shop, "Sign out");
    await shop.waitForText("You are not signed in");
    expect([await statusOf(token), await copiesIn(shop)]).toEqual([401, 0]);

    // The provider asks again, the account is the same, and the page returns to the part.
    await shop.page.goto(server.url + path.slice("/api".length));
    await signOn(shop, "shop");
    await shop.button("Machine shop manufacturing").waitFor();
  });

  test.each([
    ["outsider", "you need a verified email address at example.com"],
    ["unverified", "you need a verified email address at example.com"],
    ["nobody", "The sign-on provider refused: No such user."],
  ])("%s cannot sign on, and is told why", async (user, reason) => {
    const window = await signOn(await open(server.url), user);
    await window.waitForText(reason);
    expect(await tokenOf(window)).toBeNull();
  });

  test("the provider's answer signs in only the window that asked for it", async () => {
    const [first, second] = [await open(server.url), await open(server.url)];
    await first.page.route(/sign-on\/finish/, (route) => route.abort());
    const [answer] = await Promise.all([first.page.waitForRequest(/\/sign-in\?code=/), signOn(first, "design")]);
    await second.button("Sign in with your company account").click();
    await second.field("User").waitFor();
    await second.page.goto(answer.url());
    await second.waitForText("Single sign-on failed");
    expect(await tokenOf(second)).toBeNull();
  });

  test("signing out warns of unsent edits, and leaves an invitation link working", async () => {
    const { path, params } = await server.plate();
    const guest = await invited(path, "design");
    const token = await tokenOf(guest);
    await guest.select("Pocket");
    await guest.context.setOffline(true);
    await guest.enter("Depth", "11");
    await chooseFromMenu(guest, "Sign out");
    await guest.waitForText("Sign out and lose edits?");
    await guest.checkAccessibility("unsent edits");
    await guest.button("Cancel").click();
    await guest.context.setOffline(false);
    await eventually(guest.saving).toBe("Saved");
    await chooseFromMenu(guest, "Sign out");
    await guest.waitForText("You are not signed in");
    expect([await statusOf(token), await statusOf(guest.invite.token), await params("design", "pocket")]).toMatchObject(
      [401, 200, { depth: 11 }],
    );
  });

  test("the administrator adds a member, and archives, brings back and deletes a part", async () => {
    const { id, path } = await server.plate();
    const [administrator, owner] = [await home(), await invited(path, "owner")];
    await chooseFromMenu(administrator, "Accounts…");
    await administrator.enter("Name", "Tool room");
    const link = await administrator.field("Link").inputValue();
    await administrator.field("Kind of Tool room").waitFor();
    await administrator.checkAccessibility("accounts");
    expect((await server.request("GET", "/api/accounts", { token: link.split("=")[1] })).status).toBe(200);
    await administrator.button("Revoke all tokens of Tool room").click();
    await eventually(() => statusOf(link.split("=")[1])).toBe(401);
    await administrator.button("Close").click();

    const card = administrator.page
      .getByRole("listitem")
      .filter({ has: administrator.page.locator(`[href$="${id}"]`) });
    await card.getByRole("button", { name: "Archive Plate" }).click();
    await owner.waitForText("This part is archived");
    await owner.select("Pocket");
    expect(await owner.field("Depth").isEditable()).toBe(false);
    await owner.checkAccessibility("archived");
    await owner.button("Bring it back").click();
    await eventually(() => owner.field("Depth").isEditable()).toBe(true);

    await server.api("PUT", `${path}/archived`, { archived: true });
    await administrator.field("Show").selectOption("archived");
    await card.getByRole("button", { name: "Delete Plate" }).click();
    await administrator.checkAccessibility("deleting");
    await administrator.button("Delete").click();
    await administrator.waitForText("No part is archived.");
    await owner.waitForText("There is no such part");
  });
});
