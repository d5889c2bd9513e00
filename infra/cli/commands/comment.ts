import { existsSync, readFileSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";
import { repositoryPrefix } from "../../git";
import { serviceOf } from "../comment/services";
import { Thread } from "../comment/thread";
import { UsageError } from "../failures";
import type { Outcome, StackInvocation } from "../invocation";
import { bytesOf, codeBlockWithin, COMMENT_BYTES } from "../output/markdown";

const NO_DIFF = "### The diff could not be made\n\nThe job's log tells why.";

export async function comment({ root, stack }: StackInvocation, file: string, previewFile?: string): Promise<Outcome> {
  const service = serviceOf(process.env);
  // One repository may hold several projects.
  const marker = `<!-- medallion ${encodeURIComponent(repositoryPrefix(root) + stack)} -->`;
  const room = COMMENT_BYTES - bytesOf(`${marker}\n`);
  // A step that failed leaves no file, and the comment must not go on describing an earlier commit.
  const diff = textIn(file) || NO_DIFF;
  if (bytesOf(diff) > room) {
    const fix = "Give it the output of `medallion diff --format markdown`, which always fits.";
    throw new UsageError(`${file} is over a comment's limit of ${COMMENT_BYTES} bytes`, fix);
  }
  const preview = previewFile === undefined ? "" : stripVTControlCharacters(textIn(previewFile));
  const posted = await new Thread(service).keep(marker, diff + previewSection(preview, room - bytesOf(diff)));
  return { json: posted, text: `Comment ${posted.id} on ${service.name}: ${posted.status}.` };
}

function textIn(file: string): string {
  return existsSync(file) ? readFileSync(file, "utf8").replace(/\r\n?/g, "\n").trim() : "";
}

function previewSection(preview: string, room: number): string {
  if (preview === "") return "";
  const failed = /^\s*error:/m.test(preview);
  const start = `\n\n<details${failed ? " open" : ""}><summary>Pulumi's preview${failed ? " failed" : ""}</summary>\n\n`;
  const end = "\n\n</details>";
  const block = codeBlockWithin(preview, Math.max(0, room - bytesOf(start + end)));
  return block && start + block + end;
}
