/** Where a pull request's comments are, on GitHub and on GitLab, as the job's environment tells. */
import { z } from "zod";
import { UsageError } from "../failures";

export interface Comment {
  readonly id: number;
  readonly author: string | undefined;
  readonly body: string;
}

export interface Service {
  readonly name: string;
  readonly api: string;
  readonly token: string;
  /** The pull request's list of comments. */
  readonly listPath: string;
  readonly comment: z.ZodType<Comment>;
  readonly update: { readonly method: "PATCH" | "PUT"; path(id: number): string };
  /** Reads the reply to `GET /user`. */
  readonly user: z.ZodType<string>;
  /** Whose token it is if it may not ask that. */
  readonly botUser?: string;
  readonly rightsFix: string;
}

export function serviceOf(env: NodeJS.ProcessEnv): Service {
  if (env.GITHUB_ACTIONS) return github(env);
  if (env.GITLAB_CI) return gitlab(env);
  throw new UsageError("this is not a job of GitHub Actions or GitLab CI", "Run it in a pull request's job.");
}

function github(env: NodeJS.ProcessEnv): Service {
  const number = /^refs\/pull\/(\d+)\//.exec(env.GITHUB_REF ?? "")?.[1];
  if (!number) throw new UsageError("this job is not for a pull request", "Run it on the event `pull_request`.");
  const issues = `/repos/${required(env, "GITHUB_REPOSITORY")}/issues`;
  const user = z.object({ login: z.string() }).transform(({ login }) => login);
  return {
    name: "GitHub",
    api: required(env, "GITHUB_API_URL"),
    token: required(env, "GITHUB_TOKEN", "Give the step `GITHUB_TOKEN: ${{ github.token }}` under `env`."),
    listPath: `${issues}/${number}/comments`,
    comment: z
      .object({ id: z.number(), body: z.string().nullish(), user: user.nullish() })
      .transform(({ id, body, user }) => ({ id, body: body ?? "", author: user ?? undefined })),
    update: { method: "PATCH", path: (id) => `${issues}/comments/${id}` },
    user,
    botUser: "github-actions[bot]",
    rightsFix: "Give the job the permission `pull-requests: write`. A fork's pull request never has it.",
  };
}

function gitlab(env: NodeJS.ProcessEnv): Service {
  const number = required(env, "CI_MERGE_REQUEST_IID", "Run the job in a merge request's pipeline.");
  const notes = `/projects/${required(env, "CI_MERGE_REQUEST_PROJECT_ID")}/merge_requests/${number}/notes`;
  const user = z.object({ id: z.number() }).transform(({ id }) => String(id));
  const rightsFix =
    "Put a project access token, with role Reporter and scope `api`, in the CI/CD variable GITLAB_TOKEN. " +
    "It must not be a protected variable.";
  return {
    name: "GitLab",
    api: required(env, "CI_API_V4_URL"),
    token: required(env, "GITLAB_TOKEN", rightsFix),
    listPath: notes,
    comment: z
      .object({ id: z.number(), body: z.string().nullish(), author: user.nullish() })
      .transform(({ id, body, author }) => ({ id, body: body ?? "", author: author ?? undefined })),
    update: { method: "PUT", path: (id) => `${notes}/${id}` },
    user,
    rightsFix,
  };
}

function required(env: NodeJS.ProcessEnv, name: string, fix = "Leave it as the CI service sets it."): string {
  const value = env[name]?.trim();
  if (!value) throw new UsageError(`${name} is not set`, fix);
  return value;
}
