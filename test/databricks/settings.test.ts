import { dirname } from "node:path";
import { resolveSettings } from "../../infra/databricks/settings";
import { errorOf, scratchFile } from "./server";

const PROFILES = `[DEFAULT]
host = https://default.example
token = default-token

[team.prod]
host = https://prod.example
client_id = robot
client_secret = se#cr;et==
`;

const homeWith = (profiles: string | Buffer) => dirname(scratchFile(".databrickscfg", profiles));

test.each([
  { why: "with nothing set, DEFAULT is read", expected: { host: "https://default.example", token: "default-token" } },
  {
    why: "a profile inherits nothing from DEFAULT",
    settings: { profile: "team.prod" },
    expected: { host: "https://prod.example", clientSecret: "se#cr;et==", token: undefined },
  },
  {
    why: "the stack's settings win over the environment",
    settings: { host: "stack.example", workspaceId: "1" },
    env: { DATABRICKS_HOST: "env.example", DATABRICKS_TOKEN: "env-token", DATABRICKS_WORKSPACE_ID: "2" },
    expected: { host: "https://stack.example", token: "env-token", workspaceId: "1" },
  },
  {
    why: "the environment wins over a profile",
    env: { DATABRICKS_CONFIG_PROFILE: "team.prod", DATABRICKS_CLIENT_ID: "other" },
    expected: { clientId: "other", clientSecret: "se#cr;et==" },
  },
  {
    why: "DEFAULT's token never goes to a host named elsewhere",
    settings: { host: "stack.example" },
    expected: { token: undefined },
  },
  {
    why: "the empty variables of a CI job count as unset",
    env: { DATABRICKS_HOST: "", DATABRICKS_CLIENT_ID: " " },
    expected: { token: "default-token" },
  },
  {
    why: "an address copied from the browser is cut to its origin",
    settings: { host: " https://Stack.example/jobs/?o=42\n" },
    expected: { host: "https://stack.example", workspaceId: "42" },
  },
  {
    why: "the auth type settles an ambiguity",
    settings: { profile: "team.prod", token: "stack-token", authType: "pat" },
    expected: { token: "stack-token", authType: "pat" },
  },
])("$why", ({ settings = {}, env, expected }) => {
  expect(resolveSettings(settings, { HOME: homeWith(PROFILES), ...env })).toMatchObject(expected);
});

test.each([
  { why: "CRLF and a byte order mark", saved: `\uFEFF${PROFILES.replaceAll("\n", "\r\n")}` },
  { why: "UTF-16", saved: Buffer.from(`\uFEFF${PROFILES}`, "utf16le") },
  { why: "quotes and comments", saved: `; mine\n${PROFILES.replace("robot", '"robot"  # until March')}` },
])("a profile saved with $why reads the same", ({ saved }) => {
  const read = (text: string | Buffer) => resolveSettings({ profile: "team.prod" }, { HOME: homeWith(text) });
  expect(read(saved)).toEqual(read(PROFILES));
});

test("the CLI's default profile comes before DEFAULT, in whichever file is named", () => {
  const configFile = scratchFile("profiles", `[__settings__]\ndefault_profile = team.prod\n${PROFILES}`);
  expect(resolveSettings({ configFile }, {}).host).toBe("https://prod.example");
});

test.each([
  {
    why: "two ways of signing in",
    settings: { profile: "team.prod" },
    env: { DATABRICKS_TOKEN: "hunter2" },
    says: "pat (DATABRICKS_TOKEN) and oauth (client_id in profile team.prod)",
  },
  { why: "a password", env: { DATABRICKS_PASSWORD: "hunter2" }, says: "cannot sign in with basic" },
  { why: "an unknown profile", settings: { profile: "prd" }, says: "no profile `prd`, only DEFAULT, team.prod" },
  { why: "a token without a host", env: { DATABRICKS_TOKEN: "hunter2" }, says: "not read while DATABRICKS_TOKEN" },
  { why: "nothing at all", profiles: "", says: "No Databricks workspace is named" },
  { why: "a token without its key", profiles: "[DEFAULT]\nhunter2\n", says: ".databrickscfg:2: this line" },
  { why: "plain HTTP", settings: { host: "http://stack.example" }, says: "would travel in clear" },
  { why: "a password in the host", settings: { host: "me:hunter2@stack.example" }, says: "user name or password" },
  { why: "the account console", settings: { host: "accounts.example" }, says: "account console" },
  { why: "a placeholder", env: { DATABRICKS_HOST: "<your host>" }, says: "DATABRICKS_HOST is not an address" },
])("$why is refused, with no secret shown", async ({ settings = {}, env, profiles = PROFILES, says }) => {
  const error = await errorOf((async () => resolveSettings(settings, { HOME: homeWith(profiles), ...env }))());
  expect(error.message).toContain(says);
  expect(error.message + error.fix).not.toContain("hunter2");
});
