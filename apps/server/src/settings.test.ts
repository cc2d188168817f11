import { expect, test } from "vitest";
import { readSettings } from "./settings.ts";

const SIGN_ON = {
  MANYVIEW_PUBLIC_URL: "https://parts.example.com",
  MANYVIEW_OIDC_ISSUER: "https://login.example.com/realms/shop",
  MANYVIEW_OIDC_CLIENT_ID: "manyview",
};

test("settings are read as people type them, and an empty one counts as absent", () => {
  const typed = {
    MANYVIEW_PUBLIC_URL: " HTTPS://Parts.Example.com/ ",
    MANYVIEW_OIDC_DOMAINS: "@Example.com, example.org",
  };
  expect(readSettings({ ...SIGN_ON, ...typed, MANYVIEW_MAX_PARTS: "" })).toMatchObject({
    publicUrl: "https://parts.example.com",
    maxParts: 100,
    provider: { domains: ["example.com", "example.org"], redirectUrl: "https://parts.example.com/sign-in" },
  });
});

test.each([
  [{ MANYVIEW_PUBLIC_URL: "parts.example.com" }, "MANYVIEW_PUBLIC_URL is not of the form"],
  [{ MANYVIEW_PUBLIC_URL: "https://example.com/parts" }, "without a path"],
  [{ MANYVIEW_NODE_URL: "https://node-a" }, "MANYVIEW_NODE_URL is not of the form"],
  [{ MANYVIEW_MAX_PARTS: "0" }, "MANYVIEW_MAX_PARTS is not a whole number"],
  [{ ...SIGN_ON, MANYVIEW_OIDC_ISSUER: "http://login.example.com" }, "Plain HTTP is allowed only on this computer"],
  [{ ...SIGN_ON, MANYVIEW_OIDC_CLIENT_ID: "" }, "also needs MANYVIEW_OIDC_CLIENT_ID"],
  [{ ...SIGN_ON, MANYVIEW_PUBLIC_URL: "" }, "also needs MANYVIEW_PUBLIC_URL"],
])("%j is refused", (environment, message) => {
  expect(() => readSettings(environment)).toThrow(message);
});
