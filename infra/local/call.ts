import { request } from "node:http";
import { text } from "node:stream/consumers";

export interface LocalWorkspace {
  readonly host: string;
  readonly token: string;
}

/** Calls a route of the daemon's own. Not by `fetch`, which may be set to use a proxy, and gives up after five minutes. */
export function callDaemon(
  { host, token }: LocalWorkspace,
  route: string,
  body: object,
  signal?: AbortSignal,
): Promise<{ ok: boolean; text: string }> {
  const options = { method: "POST", agent: false, signal, headers: { authorization: `Bearer ${token}` } };
  return new Promise((resolve, reject) => {
    request(`${host}/local/${route}`, options, (response) => {
      text(response).then((text) => resolve({ ok: response.statusCode === 200, text }), reject);
    })
      .on("error", reject)
      .end(JSON.stringify(body));
  });
}
