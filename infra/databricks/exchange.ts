// One HTTP request and its reply. Whether to try again is decided in http.ts.
import { fieldOf, reasonOf } from "../thrown";

export type Method = "GET" | "HEAD" | "POST" | "PUT" | "PATCH" | "DELETE";

export interface Upload {
  readonly size: number;
  /** Called for each attempt, and starts from the first byte. */
  open(): AsyncIterable<Uint8Array>;
}

export interface Outgoing {
  readonly method: Method;
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string | Upload;
  readonly signal?: AbortSignal;
}

export interface Reply {
  readonly status: number;
  readonly headers: Headers;
  readonly chunks: AsyncIterable<Uint8Array>;
}

/** The network failed. `code` is Node's, such as `ECONNRESET`, or `SILENCE`. */
export class NetworkFault extends Error {
  constructor(
    message: string,
    readonly code: string,
    override readonly cause?: unknown,
  ) {
    super(message);
  }
}

export async function exchange({ method, url, headers, body, signal }: Outgoing, silenceMs: number): Promise<Reply> {
  const watch = new Watchdog(silenceMs, signal);
  // A redirect is never followed: it would take the credentials, or the data, to another address.
  const init: RequestInit =
    typeof body === "object"
      ? {
          headers: { ...headers, "content-length": String(body.size) },
          body: watch.feeding(body.open()),
          duplex: "half",
          // With any other values of these two, fetch keeps a copy of the whole upload in memory.
          redirect: "error",
          window: null,
        }
      : { headers, body, redirect: "manual" };
  const response = await watch.guard(() => fetch(url, { ...init, method, signal: watch.signal }));
  return { status: response.status, headers: response.headers, chunks: read(response, watch) };
}

export async function textOf({ chunks }: Reply): Promise<string> {
  const parts: Uint8Array[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  return Buffer.concat(parts).toString("utf8");
}

async function* read(response: Response, watch: Watchdog): AsyncGenerator<Uint8Array> {
  const reader = response.body?.getReader();
  if (!reader) return;
  try {
    for (;;) {
      const next = await watch.guard(() => reader.read());
      if (next.done) return;
      yield next.value;
    }
  } finally {
    // Frees the connection when the caller stops early. A failed stream has reported its fault already.
    await reader.cancel().catch(() => undefined);
  }
}

/** Aborts a request that has been silent for too long, counting only the time spent waiting on the network. */
class Watchdog {
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly silenceMs: number,
    private readonly caller?: AbortSignal,
  ) {}

  async guard<T>(work: () => Promise<T>): Promise<T> {
    const abort = (): void => this.controller.abort();
    this.timer = setTimeout(abort, this.silenceMs);
    this.caller?.addEventListener("abort", abort);
    try {
      return await work();
    } catch (error) {
      if (this.signal.aborted) throw new NetworkFault(`no answer for ${this.silenceMs / 1000} s`, "SILENCE");
      const cause = fieldOf(error, "cause") ?? error;
      const code = String(fieldOf(cause, "code") ?? "");
      throw new NetworkFault(reasonOf(cause) || code, code, cause);
    } finally {
      clearTimeout(this.timer);
      this.timer = undefined;
      this.caller?.removeEventListener("abort", abort);
    }
  }

  async *feeding(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      if (this.signal.aborted) return;
      this.timer?.refresh();
      yield chunk;
    }
  }
}
