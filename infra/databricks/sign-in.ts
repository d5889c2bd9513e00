import { loginAdvice } from "./cli-login";
import { DatabricksError } from "./errors";
import type { Http } from "./http";
import { discoverIssuer, type Issuer, type Token } from "./oauth";
import type { ResolvedSettings } from "./settings";
import { SIGN_IN_METHODS, type Context, type SignInMethod } from "./sign-in-methods";

/** Databricks turns away tokens in their last 30 seconds. */
const RENEW_BEFORE_MS = 60_000;

/** Keeps a token, and renews it once for all the requests that need it. */
export class Credentials {
  private current?: Token;
  private renewal?: Promise<Token>;

  constructor(
    readonly method: SignInMethod,
    private readonly issue: () => Promise<Token>,
    private readonly http: Http,
  ) {}

  async token(): Promise<string> {
    if (this.current && this.http.timing.now() < this.current.expiresAt - RENEW_BEFORE_MS) return this.current.value;
    this.renewal ??= this.renew().finally(() => (this.renewal = undefined));
    return (await this.renewal).value;
  }

  forget(refused: string): void {
    if (this.current?.value === refused) this.current = undefined;
  }

  private async renew(): Promise<Token> {
    const token = await this.issue();
    if (!/^[!-~]+$/.test(this.http.secret(token.value))) {
      throw new DatabricksError("The token holds a space, a line break or a stray character.", "Copy it again.");
    }
    this.current = token;
    return token;
  }
}

/** Takes the first method that yields a token, as the provider does, or the one that `authType` names. */
export async function signIn(settings: ResolvedSettings, env: NodeJS.ProcessEnv, http: Http): Promise<Credentials> {
  for (const secret of [settings.token, settings.clientSecret]) if (secret) http.secret(secret);
  let issuer: Issuer | undefined;
  const context: Context = {
    settings,
    env,
    http,
    issuer: async () => (issuer ??= await discoverIssuer(http, settings)),
  };

  const tried: string[] = [];
  let first: { error: DatabricksError; method: SignInMethod } | undefined;
  for (const method of methodsFor(settings.authType)) {
    const issue = method.prepare(context);
    if ("missing" in issue) {
      tried.push(`${method.name}: ${issue.missing}`);
      continue;
    }
    try {
      const credentials = new Credentials(method, issue, http);
      await credentials.token();
      return credentials;
    } catch (error) {
      if (!(error instanceof DatabricksError) || error.code === "UNREACHABLE") throw error;
      tried.push(`${method.name}: ${error.message}`);
      first ??= { error, method };
      if (method.isFinal) break;
    }
  }
  const message = http.mask([`Cannot sign in to ${settings.host}. Tried:`, ...tried].join("\n  "));
  const fix = first && (first.error.status === undefined ? first.error.fix : first.method.fix(settings));
  throw new DatabricksError(message, fix ?? generalAdvice(settings), {
    status: first?.error.status,
    code: "UNAUTHENTICATED",
  });
}

function methodsFor(authType: string | undefined): readonly SignInMethod[] {
  if (authType === undefined) return SIGN_IN_METHODS;
  const pinned = SIGN_IN_METHODS.filter(({ name }) => name === authType);
  if (pinned.length > 0) return pinned;
  throw new DatabricksError(
    `Medallion cannot sign in with the auth type \`${authType}\`.`,
    `Use one of ${SIGN_IN_METHODS.map(({ name }) => name).join(", ")}.`,
  );
}

function generalAdvice(settings: ResolvedSettings): string {
  if (settings.authType) return `Provide what ${settings.authType} needs, or remove the auth type to allow any way.`;
  return `${loginAdvice(settings)} Or set DATABRICKS_TOKEN, or DATABRICKS_CLIENT_ID and DATABRICKS_CLIENT_SECRET.`;
}
