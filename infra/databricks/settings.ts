import { DatabricksError } from "./errors";
import { readProfile } from "./profiles";

/** Named as in the configuration of @pulumi/databricks: `databricks:host` and so on. */
export const WORKSPACE_SETTING_NAMES = [
  "host",
  "token",
  "profile",
  "configFile",
  "clientId",
  "clientSecret",
  "authType",
  "audience",
  "databricksCliPath",
  "oidcTokenEnv",
  "databricksIdTokenFilepath",
  "workspaceId",
] as const;

export type WorkspaceSettingName = (typeof WORKSPACE_SETTING_NAMES)[number];
export type WorkspaceSettings = { readonly [Name in WorkspaceSettingName]?: string };
export const SECRET_SETTING_NAMES: readonly WorkspaceSettingName[] = ["token", "clientSecret"];

export interface ResolvedSettings extends WorkspaceSettings {
  /** An origin: no path, no trailing slash. */
  readonly host: string;
}

/** Each attribute's environment variable, and the way of signing in that setting it commits to. */
const ATTRIBUTES: Record<string, readonly [variable: string, method?: string]> = {
  host: ["DATABRICKS_HOST"],
  token: ["DATABRICKS_TOKEN", "pat"],
  profile: ["DATABRICKS_CONFIG_PROFILE"],
  configFile: ["DATABRICKS_CONFIG_FILE"],
  clientId: ["DATABRICKS_CLIENT_ID", "oauth"],
  clientSecret: ["DATABRICKS_CLIENT_SECRET", "oauth"],
  authType: ["DATABRICKS_AUTH_TYPE"],
  audience: ["DATABRICKS_TOKEN_AUDIENCE"],
  databricksCliPath: ["DATABRICKS_CLI_PATH"],
  oidcTokenEnv: ["DATABRICKS_OIDC_TOKEN_ENV", "env-oidc"],
  databricksIdTokenFilepath: ["DATABRICKS_OIDC_TOKEN_FILEPATH", "file-oidc"],
  workspaceId: ["DATABRICKS_WORKSPACE_ID"],
  // We sign in with none of the rest, but they change what the provider does, and we must agree with it.
  username: ["DATABRICKS_USERNAME", "basic"],
  password: ["DATABRICKS_PASSWORD", "basic"],
  metadataServiceUrl: ["DATABRICKS_METADATA_SERVICE_URL", "metadata-service"],
  googleServiceAccount: ["DATABRICKS_GOOGLE_SERVICE_ACCOUNT", "google"],
  googleCredentials: ["GOOGLE_CREDENTIALS", "google"],
  azureWorkspaceResourceId: ["DATABRICKS_AZURE_RESOURCE_ID", "azure"],
  azureClientId: ["ARM_CLIENT_ID", "azure"],
  azureClientSecret: ["ARM_CLIENT_SECRET", "azure"],
  azureTenantId: ["ARM_TENANT_ID", "azure"],
};

/** The provider tries these before most of ours, so going on without them could mean another identity. */
const UNSUPPORTED_EARLY_METHODS = ["basic", "metadata-service"];

type Found = Map<string, { readonly value: string; readonly source: string }>;

/** Settings win over the environment, which wins over the profile, attribute by attribute. */
export function resolveSettings(settings: WorkspaceSettings, env: NodeJS.ProcessEnv): ResolvedSettings {
  const found: Found = new Map();
  const offer = (name: string, text: string | undefined, source: string): void => {
    const value = text?.trim();
    if (value && !found.has(name)) found.set(name, { value, source });
  };
  for (const name of WORKSPACE_SETTING_NAMES) offer(name, settings[name], `databricks:${name}`);
  for (const [name, [variable]] of Object.entries(ATTRIBUTES)) offer(name, env[variable], variable);

  const file = (found.get("configFile")?.value ?? "~/.databrickscfg").replace(/^~/, (tilde) => env.HOME ?? tilde);
  const named = found.get("profile")?.value;
  const readsFile = named !== undefined || (!found.has("host") && methodsInUse(found).size === 0);
  const profile = readsFile ? readProfile(file, named) : undefined;
  if (profile) {
    offer("profile", profile.name, file);
    for (const name of Object.keys(ATTRIBUTES)) {
      const key = name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
      offer(name, profile.values.get(key), `${key} in profile ${profile.name}`);
    }
  }

  if (!found.has("authType")) refuseAmbiguity(methodsInUse(found));
  const host = found.get("host");
  if (!host) {
    const inFile = readsFile
      ? `nor does profile ${profile?.name ?? named ?? "DEFAULT"} of ${file} give a host`
      : `and ${file} is not read while ${[...methodsInUse(found).values()].join(" or ")} is set`;
    throw new DatabricksError(
      `No Databricks workspace is named: neither databricks:host nor DATABRICKS_HOST is set, ${inFile}.`,
      "Set databricks:host in the stack's file, then sign in with `databricks auth login --host <that address>`.",
    );
  }
  const url = parseHost(host.value, host.source);
  return {
    ...Object.fromEntries(WORKSPACE_SETTING_NAMES.map((name) => [name, found.get(name)?.value])),
    host: url.origin,
    workspaceId: found.get("workspaceId")?.value ?? url.searchParams.get("w") ?? url.searchParams.get("o") ?? undefined,
  };
}

/** Each way of signing in that has an attribute set, with where that was set. */
function methodsInUse(found: Found): Map<string, string> {
  const methods = new Map<string, string>();
  for (const [name, { source }] of found) {
    const method = ATTRIBUTES[name]?.[1];
    if (method !== undefined && !methods.has(method)) methods.set(method, source);
  }
  return methods;
}

function refuseAmbiguity(methods: Map<string, string>): void {
  const listed = [...methods].map(([method, source]) => `${method} (${source})`).join(" and ");
  const fix = "or choose a way with databricks:authType or DATABRICKS_AUTH_TYPE.";
  if (methods.size > 1) {
    throw new DatabricksError(`More than one way to sign in is set: ${listed}.`, `Unset all but one, ${fix}`);
  }
  if (UNSUPPORTED_EARLY_METHODS.some((method) => methods.has(method))) {
    throw new DatabricksError(`Medallion cannot sign in with ${listed}.`, `Unset that, ${fix}`);
  }
}

function parseHost(text: string, source: string): URL {
  const refuse = (fault: string): DatabricksError =>
    new DatabricksError(
      `The host in ${source} ${fault}.`,
      "Use the address that your browser shows for the workspace, such as https://dbc-1234abcd-5678.cloud.databricks.com.",
    );
  // The text stays out of these messages: it may hold a password, or be a token put in the wrong place.
  const address = text.includes("://") ? text : `https://${text}`;
  if (!URL.canParse(address)) throw refuse("is not an address");
  const url = new URL(address);
  if (url.username || url.password) throw refuse("holds a user name or password");
  if (!isPrivateChannel(url)) throw refuse("does not start with https://, so credentials would travel in clear");
  if (/^accounts(-dod)?\./.test(url.hostname)) throw refuse("is the account console, not a workspace");
  return url;
}

export function isPrivateChannel({ protocol, hostname }: URL): boolean {
  return protocol === "https:" || (protocol === "http:" && /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname));
}
