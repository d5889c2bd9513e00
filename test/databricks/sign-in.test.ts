import { readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { inspect } from "node:util";
import { connect, type WorkspaceSettings } from "../../infra/databricks";
import { errorOf, http, scratchFile, startServer, TOKEN, type Received, type Server } from "./server";

const DISCOVERY = "GET /oidc/.well-known/oauth-authorization-server";
const GRANT = "POST /oidc/v1/token";
const PING = "GET /ping";
const CLIENT = { DATABRICKS_CLIENT_ID: "robot", DATABRICKS_CLIENT_SECRET: "client-secret" };
const PRINTS_TOKEN = `echo "$@" > "$0.args"; echo '{"access_token":"from-cli","expiry":"2031-01-01T00:00:00.123456-03:00"}'`;

let server: Server;
beforeEach(async () => {
  server = await startServer();
  server.on(DISCOVERY, { token_endpoint: `${server.host}/oidc/v1/token` }).on(PING, {});
  server.on(GRANT, () => ({ access_token: `granted-${server.calls(GRANT).length}`, expires_in: 3600 }));
});

const signIn = (env: NodeJS.ProcessEnv, settings: WorkspaceSettings = {}) =>
  connect({ host: server.host, ...settings }, env, server.clock);
const fakeCli = (script: string) => scratchFile("databricks", `#!/bin/sh\n${script}\n`);
const formOf = ({ bytes }: Received) => Object.fromEntries(new URLSearchParams(String(bytes)));
const tokensSent = () => server.calls(PING).map(({ headers }) => headers.authorization?.replace("Bearer ", ""));

/** The way of signing in, and the token that the workspace then sees. */
async function identity(env: NodeJS.ProcessEnv, settings?: WorkspaceSettings) {
  const workspace = await signIn(env, settings);
  await workspace.request("GET", "/ping");
  return [workspace.authType, tokensSent().at(-1)];
}

describe("each way", () => {
  test("a token, even one pasted with its line break", async () => {
    expect(await identity({ DATABRICKS_TOKEN: `${TOKEN}\n` })).toEqual(["pat", TOKEN]);
  });

  test("a profile", async () => {
    const configFile = scratchFile("cfg", `[dev]\nhost = ${server.host}\ntoken = from-profile\nworkspace_id = 42`);
    expect(await identity({}, { host: undefined, configFile, profile: "dev" })).toEqual(["pat", "from-profile"]);
    expect(server.calls(PING)[0]!.headers["x-databricks-workspace-id"]).toBe("42");
  });

  test("an OAuth client", async () => {
    expect(await identity(CLIENT)).toEqual(["oauth-m2m", "granted-1"]);
    const [grant] = server.calls(GRANT);
    expect(grant!.headers.authorization).toBe(`Basic ${btoa("robot:client-secret")}`);
    expect(formOf(grant!)).toEqual({ grant_type: "client_credentials", scope: "all-apis" });
  });

  test("the CLI's login, behind the retired CLI of the same name", async () => {
    const [retired, cli] = [fakeCli("echo 'No such command' >&2; exit 2"), fakeCli(PRINTS_TOKEN)];
    expect(await identity({ PATH: `${dirname(retired)}:${dirname(cli)}` })).toEqual(["databricks-cli", "from-cli"]);
    expect(readFileSync(`${cli}.args`, "utf8")).toBe(`auth token --host ${server.host}\n`);
  });

  test("the CLI's login of a profile", async () => {
    const cli = fakeCli(PRINTS_TOKEN);
    const configFile = scratchFile("cfg", "[dev]\nauth_type = databricks-cli");
    await signIn({}, { configFile, profile: "dev", databricksCliPath: cli });
    expect(readFileSync(`${cli}.args`, "utf8")).toBe("auth token --profile dev\n");
  });

  test("GitHub's identity token", async () => {
    server.on("GET /github", { value: "github-jwt" });
    const github = {
      ACTIONS_ID_TOKEN_REQUEST_URL: `${server.host}/github?api-version=2`,
      ACTIONS_ID_TOKEN_REQUEST_TOKEN: "runner-token",
    };
    expect(await identity({ ...github, DATABRICKS_CLIENT_ID: "robot" })).toEqual(["github-oidc", "granted-1"]);
    expect(formOf(server.calls(GRANT)[0]!)).toEqual({
      grant_type: "urn:ietf:params:oauth:grant-type:token-exchange",
      subject_token_type: "urn:ietf:params:oauth:token-type:jwt",
      subject_token: "github-jwt",
      client_id: "robot",
      scope: "all-apis",
    });
    await signIn({ ...github, DATABRICKS_TOKEN_AUDIENCE: "ours" });
    expect(server.calls("GET /github")).toMatchObject([
      {
        query: { "api-version": "2", audience: `${server.host}/oidc/v1/token` },
        headers: { authorization: "Bearer runner-token" },
      },
      { query: { audience: "ours" } },
    ]);
  });

  test.each([{ DATABRICKS_OIDC_TOKEN: "gitlab-jwt" }, { DATABRICKS_OIDC_TOKEN_ENV: "JWT", JWT: "gitlab-jwt" }])(
    "an identity token in %j",
    async (env) => {
      expect(await identity(env)).toEqual(["env-oidc", "granted-1"]);
      expect(formOf(server.calls(GRANT)[0]!).subject_token).toBe("gitlab-jwt");
    },
  );

  test("an identity token in a file, which is read again at each renewal", async () => {
    const file = scratchFile("jwt", "first-jwt\n");
    const workspace = await signIn({ DATABRICKS_OIDC_TOKEN_FILEPATH: file });
    writeFileSync(file, "second-jwt\n");
    server.clock.time += 3600_000;
    await workspace.request("GET", "/ping");
    expect(server.calls(GRANT).map((grant) => formOf(grant).subject_token)).toEqual(["first-jwt", "second-jwt"]);
  });
});

describe("choosing a way", () => {
  test.each([
    { env: { DATABRICKS_TOKEN: TOKEN }, expected: "pat" },
    { env: CLIENT, expected: "oauth-m2m" },
    { env: {}, expected: "databricks-cli" },
    { env: { DATABRICKS_AUTH_TYPE: "env-oidc", DATABRICKS_TOKEN: TOKEN, ...CLIENT }, expected: "env-oidc" },
  ])("beside a login and an identity token, $env means $expected", async ({ env, expected }) => {
    const workspace = await signIn({ PATH: dirname(fakeCli(PRINTS_TOKEN)), DATABRICKS_OIDC_TOKEN: "jwt", ...env });
    expect(workspace.authType).toBe(expected);
  });

  test("a CLI that nobody logged in to gives way to OIDC", async () => {
    const workspace = await signIn({ PATH: dirname(fakeCli("exit 1")), DATABRICKS_OIDC_TOKEN: "jwt" });
    expect(workspace.authType).toBe("env-oidc");
  });

  test.each([
    { env: CLIENT, fix: "its secret has not expired" },
    { env: { DATABRICKS_TOKEN: "cut in two" }, fix: "Copy it again" },
  ])("bad credentials $env never fall back to the person's own login", async ({ env, fix }) => {
    server.on(GRANT, http(401, { error: "invalid_client" }));
    const error = await errorOf(signIn({ PATH: dirname(fakeCli(PRINTS_TOKEN)), ...env }));
    expect(error).toMatchObject({ code: "UNAUTHENTICATED", fix: expect.stringContaining(fix) });
  });

  test("with no credentials, each way says what it lacks and nothing is sent", async () => {
    const error = await errorOf(signIn({ DATABRICKS_CLIENT_ID: "robot" }));
    expect(error.message.split("\n").map((line) => line.trim())).toEqual([
      `Cannot sign in to ${server.host}. Tried:`,
      "pat: DATABRICKS_TOKEN is not set",
      "oauth-m2m: DATABRICKS_CLIENT_SECRET is not set",
      "databricks-cli: the program `databricks` was not found",
      "github-oidc: this is not a GitHub Actions job with `id-token: write`",
      "env-oidc: DATABRICKS_OIDC_TOKEN is not set",
      "file-oidc: DATABRICKS_OIDC_TOKEN_FILEPATH is not set",
    ]);
    expect(error.fix).toContain(`databricks auth login --host ${server.host}`);
    expect(server.received).toEqual([]);
  });

  test("an unknown auth type gets the list of known ones", async () => {
    expect((await errorOf(signIn({}, { authType: "azure-cli" }))).fix).toContain("pat, oauth-m2m, databricks-cli");
  });
});

describe("renewal", () => {
  test("a token is kept until its last minute, then renewed once for all who wait", async () => {
    const workspace = await signIn(CLIENT);
    server.clock.time += 3500_000;
    await workspace.request("GET", "/ping");
    server.clock.time += 50_000;
    await Promise.all([workspace.request("GET", "/ping"), workspace.request("GET", "/ping")]);
    expect(tokensSent()).toEqual(["granted-1", "granted-2", "granted-2"]);
  });

  test.each([http(401), http(403, { message: "Invalid access token." })])(
    "a revoked token is replaced (%#)",
    async (refusal) => {
      server.on(PING, refusal, {});
      expect(await identity(CLIENT)).toEqual(["oauth-m2m", "granted-2"]);
    },
  );

  test.each([
    { env: CLIENT, sent: ["granted-1", "granted-2"] },
    { env: { DATABRICKS_TOKEN: TOKEN }, sent: [TOKEN] },
  ])("a lasting refusal ends after $sent", async ({ env, sent }) => {
    server.on(PING, http(401));
    expect((await errorOf(identity(env))).code).toBe("UNAUTHENTICATED");
    expect(tokensSent()).toEqual(sent);
  });

  test("a missing permission is not taken for a bad token", async () => {
    server.on(PING, http(403, { error_code: "PERMISSION_DENIED", message: "No USE CATALOG" }));
    expect((await errorOf(identity(CLIENT))).code).toBe("PERMISSION_DENIED");
    expect(tokensSent()).toEqual(["granted-1"]);
  });
});

describe("secrets", () => {
  const echo = ({ headers, bytes }: Received) => http(400, { message: `Bad: ${headers.authorization} ${bytes}` });

  test.each([
    { route: PING, env: { DATABRICKS_TOKEN: TOKEN }, secret: TOKEN },
    { route: PING, env: CLIENT, secret: "granted-1" },
    { route: GRANT, env: CLIENT, secret: btoa("robot:client-secret") },
    { route: GRANT, env: { DATABRICKS_OIDC_TOKEN: "head.body.signature" }, secret: "head.body.signature" },
  ])("$secret is masked when $route echoes it", async ({ route, env, secret }) => {
    server.on(route, echo);
    const error = await errorOf(identity(env));
    expect(error.message).toContain("***");
    expect(inspect(error)).not.toContain(secret);
  });

  test.each(["DATABRICKS_OIDC_TOKEN_ENV", "DATABRICKS_OIDC_TOKEN_FILEPATH"])(
    "a token put in %s by mistake is not shown",
    async (variable) => {
      expect(inspect(await errorOf(signIn({ [variable]: "head.body.signature" })))).not.toContain("body.signature");
    },
  );

  test("none goes to another host, by a token endpoint, a redirect or a link", async () => {
    const other = await startServer();
    server.on(DISCOVERY, { token_endpoint: `${other.host}/token` }).on(PING, http(302, "", { location: other.host }));
    const workspace = await server.connect();
    expect((await errorOf(signIn(CLIENT))).message).toContain("to no other host");
    expect((await errorOf(workspace.request("GET", "/ping"))).message).toContain("redirected");
    expect((await errorOf(workspace.request("GET", `${other.host}/ping`))).message).toContain("leads away");
    expect(other.received).toEqual([]);
  });
});
