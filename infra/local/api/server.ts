import { createHash, timingSafeEqual } from "node:crypto";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { explain, invalid, parseJson, Refusal } from "../errors";

export interface Call {
  /** What the route's `*` and `**` stood for, decoded. */
  readonly parts: readonly [string, string];
  readonly query: Readonly<Record<string, string>>;
  json(): Promise<unknown>;
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
}

/** In a path, `*` is one segment and `**` the rest. What the handler returns is sent as JSON. */
export type Route = readonly [method: string, path: string, handle: (call: Call) => unknown];

const LARGEST_JSON = 20 * 1024 * 1024;

export function createApi(token: string, routes: readonly Route[]): Server {
  const table = routes.map(([method, path, handle]) => ({ method, pattern: patternOf(path), handle }));
  const expected = digest(`Bearer ${token}`);

  const answer = async (request: IncomingMessage, response: ServerResponse): Promise<unknown> => {
    if (!timingSafeEqual(digest(request.headers.authorization ?? ""), expected)) {
      throw new Refusal("UNAUTHENTICATED", "Credential was not sent, or is not this workspace's token.");
    }
    // Not through `URL`, which would resolve a `..` before it could be refused.
    const [path = "", search] = (request.url ?? "").split(/\?(.*)/s);
    for (const { method, pattern, handle } of table) {
      const [found, first = "", second = ""] = (method === request.method && pattern.exec(path)) || [];
      if (!found) continue;
      const query = Object.fromEntries(new URLSearchParams(search));
      return handle({ parts: [decode(first), decode(second)], query, json: () => read(request), request, response });
    }
    throw new Refusal("ENDPOINT_NOT_FOUND", `The local workspace has no API for '${request.method} ${path}'.`);
  };

  // No time limits: an upload may be long, and closing an idle connection would race with a client's next POST.
  return createServer({ requestTimeout: 0, keepAliveTimeout: 0 }, (request, response) => {
    answer(request, response).then(
      (body) => response.headersSent || send(response, 200, body ?? {}),
      (error: unknown) => {
        if (!(error instanceof Refusal)) console.error(error);
        const refusal = error instanceof Refusal ? error : new Refusal("INTERNAL_ERROR", explain(error));
        if (response.headersSent) response.destroy();
        else send(response, refusal.status, { error_code: refusal.code, message: refusal.message });
      },
    );
  });
}

function patternOf(path: string): RegExp {
  return new RegExp(
    `^${path.replaceAll(".", "\\.").replace(/\*+/g, (stars) => (stars === "*" ? "([^/]+)" : "(.+)"))}$`,
  );
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw invalid(`'${text}' is not correctly percent-encoded.`);
  }
}

async function read(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= LARGEST_JSON) chunks.push(chunk);
  }
  if (size > LARGEST_JSON) throw invalid("The request is larger than 20 MiB.");
  return parseJson(Buffer.concat(chunks).toString() || "{}", "request's body");
}

function send(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

function digest(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}
