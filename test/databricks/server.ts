// A workspace's HTTP side on loopback: each test says what every route answers, and reads what was asked.
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect, DatabricksError, type Timing, type Workspace } from "../../infra/databricks";

export const TOKEN = "dapi-personal-token";

export interface Received {
  /** `GET /path`, with the path as it was sent. */
  readonly route: string;
  readonly query: Record<string, string>;
  readonly headers: IncomingHttpHeaders;
  readonly bytes: Buffer;
  readonly json: any;
}

/** JSON to send with status 200, or a function that returns such JSON or answers by itself. */
export type Answer = Record<string, unknown> | ((request: Received, response: ServerResponse) => unknown);

export const http =
  (status: number, body: object | string = {}, headers: Record<string, string> = {}): Answer =>
  (_, response) =>
    void response.writeHead(status, headers).end(typeof body === "string" ? body : JSON.stringify(body));
export const hangUp: Answer = (_, response) => void response.destroy();
export const silence: Answer = () => undefined;

/** Sleeping moves the clock and takes no time. */
export class Clock implements Timing {
  time = Date.UTC(2030, 0, 1);
  silenceMs = 60_000;
  readonly sleeps: number[] = [];

  now = (): number => this.time;
  sleep = async (ms: number): Promise<void> => {
    this.sleeps.push(ms);
    this.time += ms;
  };
}

export class Server {
  host = "";
  readonly clock = new Clock();
  readonly received: Received[] = [];
  private readonly answers = new Map<string, Answer[]>();
  private readonly listener = createServer((request, response) => {
    const parts: Buffer[] = [];
    request.on("data", (part) => parts.push(part));
    request.on("end", () => {
      const [path, search] = request.url!.split("?");
      const bytes = Buffer.concat(parts);
      const json = request.headers["content-type"] === "application/json" ? JSON.parse(String(bytes)) : undefined;
      const query = Object.fromEntries(new URLSearchParams(search));
      this.answer({ route: `${request.method} ${path}`, query, headers: request.headers, bytes, json }, response);
    });
  });

  /** The answers are given in turn, and the last one for ever. Any other route answers 404. */
  on(route: string, ...answers: Answer[]): this {
    this.answers.set(route, answers);
    return this;
  }

  calls(route: string): Received[] {
    return this.received.filter((request) => request.route === route);
  }

  connect(): Promise<Workspace> {
    return connect({ host: this.host, token: TOKEN }, {}, this.clock);
  }

  async start(): Promise<void> {
    await once(this.listener.listen(0, "127.0.0.1"), "listening");
    this.host = `http://127.0.0.1:${(this.listener.address() as AddressInfo).port}`;
  }

  stop(): Promise<unknown> {
    const closed = new Promise((resolve) => this.listener.close(resolve));
    this.listener.closeAllConnections();
    return closed;
  }

  private answer(request: Received, response: ServerResponse): void {
    this.received.push(request);
    const queue = this.answers.get(request.route) ?? [http(404, { error_code: "NOT_FOUND" })];
    let answer: unknown = queue.length > 1 ? queue.shift() : queue[0];
    while (typeof answer === "function") answer = answer(request, response);
    if (answer !== undefined) response.end(JSON.stringify(answer));
  }
}

const cleanUps: (() => unknown)[] = [];
afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

export async function startServer(): Promise<Server> {
  const server = new Server();
  await server.start();
  cleanUps.push(() => server.stop());
  return server;
}

/** Writes a file, which may be run, alone in a new folder. */
export function scratchFile(name: string, content: string | Buffer): string {
  const folder = mkdtempSync(join(tmpdir(), "medallion client "));
  cleanUps.push(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), content, { mode: 0o700 });
  return join(folder, name);
}

export async function errorOf(work: Promise<unknown>): Promise<DatabricksError> {
  const error = await work.then(
    () => "no error",
    (thrown: unknown) => thrown,
  );
  expect(error).toBeInstanceOf(DatabricksError);
  return error as DatabricksError;
}
