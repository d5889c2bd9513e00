import { createHash } from "node:crypto";
import { createReadStream, type Stats } from "node:fs";
import { stat } from "node:fs/promises";
import { z } from "zod";
import { reasonOf } from "../thrown";
import { badReply, DatabricksError, unlessStatus } from "./errors";
import { NetworkFault } from "./exchange";
import { getPages, type Workspace } from "./workspace";

const LARGEST_FILE = 5 * 1024 ** 3;

/** `path` is a volume's: `/Volumes/<catalog>/<schema>/<volume>/…`. */
export async function statFile(workspace: Workspace, path: string): Promise<{ size: number } | undefined> {
  const reply = await unlessStatus([404], workspace.open("HEAD", routeOf(path)));
  if (reply === undefined) return undefined;
  const length = reply.headers.get("content-length") ?? "";
  if (!/^\d+$/.test(length)) throw badReply(`The reply about ${path} does not give its size.`);
  return { size: Number(length) };
}

const directoryPage = z.object({
  contents: z
    .array(z.object({ path: z.string(), is_directory: z.boolean().nullish(), last_modified: z.number().nullish() }))
    .nullish(),
});

/** Every file under a folder, at any depth. `modified` is in milliseconds since 1970. A missing folder is empty. */
export async function* listFiles(
  workspace: Workspace,
  folder: string,
): AsyncGenerator<{ path: string; modified: number }> {
  const pages = await unlessStatus([404], getPages(workspace, routeOf(folder, "directories"), directoryPage));
  for (const entry of pages?.flatMap(({ contents }) => contents ?? []) ?? []) {
    if (entry.is_directory) yield* listFiles(workspace, entry.path.replace(/\/$/, ""));
    else yield { path: entry.path, modified: entry.last_modified ?? 0 };
  }
}

/** If the download breaks off, the iteration throws: a part never passes for the whole. */
export async function downloadFile(workspace: Workspace, path: string): Promise<AsyncIterable<Uint8Array>> {
  const { chunks } = await workspace.open("GET", routeOf(path));
  return (async function* () {
    try {
      yield* chunks;
    } catch (error) {
      if (!(error instanceof NetworkFault)) throw error;
      throw new DatabricksError(`The download of ${path} broke off: ${error.message}`, "Run the command again.");
    }
  })();
}

/** Without `overwrite`, a file that is there already gives an error with status 409. */
export async function uploadFile(
  workspace: Workspace,
  path: string,
  localFile: string,
  { overwrite }: { readonly overwrite: boolean },
): Promise<void> {
  const route = routeOf(path);
  const local = await statLocal(localFile);
  if (!local.isFile()) throw new DatabricksError(`${localFile} is not a file.`, "Name the files themselves.");
  if (local.size > LARGEST_FILE) {
    const fix = "Split it, or copy it straight to the volume's bucket with `aws s3 cp`.";
    throw new DatabricksError(`${localFile} is larger than the 5 GiB that Databricks takes in one upload.`, fix);
  }
  const open = (): AsyncIterable<Uint8Array> => readUnchanged(localFile, local);

  // After a lost reply, the file in the way may be our own.
  const findOutcome = async (): Promise<object | undefined> => {
    const remote = await statFile(workspace, path);
    if (remote === undefined) return undefined;
    if (
      remote.size === local.size &&
      (await digestOf(open())) === (await digestOf(await downloadFile(workspace, path)))
    ) {
      return {};
    }
    const details = { status: 409, code: "ALREADY_EXISTS" };
    throw new DatabricksError(`${path} exists, with other contents.`, "Give the file another name.", details);
  };
  await workspace.request("PUT", route, {
    query: { overwrite },
    upload: { size: local.size, open },
    findOutcome: overwrite ? undefined : findOutcome,
  });
}

function routeOf(path: string, kind: "files" | "directories" = "files"): string {
  const [root, ...parts] = path.split("/");
  // An address drops `.` and `..` even when they are encoded, and would then name another file.
  if (root !== "" || parts.length === 0 || parts.some((part) => ["", ".", ".."].includes(part))) {
    const fix = "Write it as /Volumes/<catalog>/<schema>/<volume>/<file>, without `.`, `..` or a doubled slash.";
    throw new DatabricksError(`${path} is not the full path of a file.`, fix);
  }
  return `/api/2.0/fs/${kind}/${parts.map(encodeURIComponent).join("/")}`;
}

/** Holds back the last bytes until the file is known not to have changed, so that half of a file never lands. */
async function* readUnchanged(file: string, before: Stats): AsyncGenerator<Uint8Array> {
  let held: Buffer | undefined;
  try {
    for await (const chunk of createReadStream(file, { end: Math.max(before.size - 1, 0) })) {
      if (held) yield held;
      held = chunk;
    }
  } catch (error) {
    throw unreadable(file, error);
  }
  const after = await statLocal(file);
  if (after.size !== before.size || after.mtimeMs !== before.mtimeMs) {
    throw new DatabricksError(`${file} changed while it was being sent.`, "Send it again once it is complete.");
  }
  if (held) yield held;
}

function statLocal(file: string): Promise<Stats> {
  return stat(file).catch((error: unknown) => Promise.reject(unreadable(file, error)));
}

function unreadable(file: string, error: unknown): DatabricksError {
  return new DatabricksError(`Cannot read ${file}: ${reasonOf(error)}`, "Check its path and its permissions.");
}

export async function digestOf(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest("hex");
}
