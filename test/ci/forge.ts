// The comments of pull request 7, behind GitHub's or GitLab's API on loopback.
import { http, startServer, type Answer, type Received } from "../databricks/server";

export const TOKEN = "ci-token-0123";

export interface Note {
  id: number;
  mine: boolean;
  body: string;
}

export const FORGES = [
  {
    name: "GitHub",
    list: "/repos/acme/lake/issues/7/comments",
    update: "PATCH /repos/acme/lake/issues/comments/",
    // A job's own token belongs to an app, which may not ask who it is.
    user: http(403, { message: "Resource not accessible by integration" }),
    author: (mine: boolean) => ({ user: { login: mine ? "github-actions[bot]" : "someone" } }),
    token: "GITHUB_TOKEN",
    env: (host: string) => ({
      GITHUB_ACTIONS: "true",
      GITHUB_API_URL: host,
      GITHUB_REPOSITORY: "acme/lake",
      GITHUB_REF: "refs/pull/7/merge",
    }),
  },
  {
    name: "GitLab",
    list: "/projects/12/merge_requests/7/notes",
    update: "PUT /projects/12/merge_requests/7/notes/",
    user: { id: 31, username: "project_12_bot" },
    author: (mine: boolean) => ({ author: { id: mine ? 31 : 5 } }),
    token: "GITLAB_TOKEN",
    env: (host: string) => ({
      GITLAB_CI: "true",
      CI_API_V4_URL: host,
      CI_MERGE_REQUEST_PROJECT_ID: "12",
      CI_MERGE_REQUEST_IID: "7",
    }),
  },
];

/** Hides the CI service that runs these tests, if any, so that no test can comment on a real pull request. */
export const NO_CI = { GITHUB_ACTIONS: "", GITLAB_CI: "", GITHUB_TOKEN: "", GITLAB_TOKEN: "" };

export async function startForge(forge: (typeof FORGES)[number], given: Omit<Note, "id">[] = []) {
  const server = await startServer();
  const notes: Note[] = [];
  const shown = ({ id, mine, body }: Note) => ({ id, body, ...forge.author(mine) });
  const signedIn =
    (answer: (request: Received) => unknown): Answer =>
    (request) => {
      if (request.headers.authorization !== `Bearer ${TOKEN}`) return http(401, { message: "Bad credentials" });
      return request.json?.body.length > 65_536 ? http(422, { message: "Body is too long" }) : answer(request);
    };
  const add = (fields: Omit<Note, "id">) => {
    const note = { id: notes.length + 1, ...fields };
    notes.push(note);
    server.on(
      forge.update + note.id,
      signedIn(({ json }) => shown(Object.assign(note, { body: json.body }))),
    );
    return note;
  };
  const page = ({ query }: Received) => {
    const size = Math.min(100, Number(query.per_page ?? 20));
    const end = Number(query.page ?? 1) * size;
    const link = `<${server.host}/elsewhere>; rel="${end < notes.length ? "next" : "first"}"`;
    return http(200, notes.slice(end - size, end).map(shown), { link });
  };
  given.forEach(add);
  server.on(
    "GET /user",
    signedIn(() => forge.user),
  );
  server.on(`GET ${forge.list}`, signedIn(page));
  server.on(
    `POST ${forge.list}`,
    signedIn(({ json }) => http(201, shown(add({ mine: true, body: json.body })))),
  );
  return { server, notes, env: { ...NO_CI, ...forge.env(server.host), [forge.token]: TOKEN } };
}
