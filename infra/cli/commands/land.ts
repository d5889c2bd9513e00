import { accessSync, constants, createReadStream, existsSync, statSync } from "node:fs";
import path from "node:path";
import { LOCAL_STACK } from "../../config";
import { DatabricksError, digestOf, downloadFile, statFile, uploadFile, type Workspace } from "../../databricks";
import { printable } from "../../printable";
import { suggest } from "../../suggest";
import { Failure, UsageError } from "../failures";
import type { Outcome, StackInvocation } from "../invocation";
import { count, progress } from "../output/terminal";
import { findProduct, localFolder, openStack } from "../project";
import { notDeployed, workspaceOf } from "../workspace";

export interface LandRequest {
  readonly product: string;
  readonly table: string;
  readonly files: readonly string[];
  readonly replace?: boolean;
}

interface Landed {
  readonly file: string;
  readonly path: string;
  readonly status: "landed" | "unchanged" | "replaced";
}

export async function land(invocation: StackInvocation, request: LandRequest): Promise<Outcome> {
  const stack = await openStack(invocation);
  const { name, landing, storage } = findProduct(stack.blueprint, request.product);
  const folder = Object.hasOwn(landing, request.table) ? landing[request.table] : undefined;
  if (folder === undefined) {
    throw new UsageError(
      `\`${name}\` has no table \`${request.table}\``,
      suggest(request.table, Object.keys(landing), "tables"),
    );
  }
  const outside = storage.references.find(({ source }) => request.table.startsWith(`${source}.`));
  if (outside) {
    const message = `source \`${outside.source}\` lies in ${outside.url}, which Medallion only reads`;
    const place = folder.replace(/^(\/[^/]+){4}/, outside.url);
    const onDisk = place.replace("s3:/", path.join(localFolder(invocation.root), "buckets"));
    throw new Failure(
      message,
      `Put the files in ${invocation.stack === LOCAL_STACK ? onDisk : place}/ with your own tools.`,
    );
  }
  const files = request.files.map((file) => readable(file, invocation.root));

  const workspace = await workspaceOf(stack);
  const landed: Landed[] = [];
  for (const file of files) {
    progress(`Landing ${file}`);
    const result = await landFile(workspace, file, folder, request.replace ?? false).catch((error: unknown) => {
      const isMissing = error instanceof DatabricksError && error.status === 404;
      throw isMissing ? notDeployed(`the volume of \`${name}\` for \`${request.table}\``, invocation.stack) : error;
    });
    landed.push(result);
  }
  const fresh = landed.filter(({ status }) => status !== "unchanged").length;
  const lines = landed.map((file) => printable(`${file.status.padEnd(9)} ${file.path}`));
  return {
    json: { files: landed },
    text: [...lines, `${count(fresh, "new file")} for the next run of ${name}.`].join("\n"),
  };
}

/** A path is tried from the current folder, where the shell completes it, and then from the project. */
function readable(file: string, root: string): string {
  const found = [file, path.resolve(root, file)].find((candidate) => existsSync(candidate));
  if (found === undefined) throw new Failure(`${file} does not exist`, "Correct its path. No file was landed.");
  if (!statSync(found).isFile())
    throw new Failure(`${file} is not a file`, `Name the files in it, as in \`${path.join(file, "*")}\`.`);
  accessSync(found, constants.R_OK);
  return found;
}

/** Raw files can't be made again, so one is overwritten only when asked. A namesake gets a name of its own. */
async function landFile(workspace: Workspace, file: string, folder: string, replace: boolean): Promise<Landed> {
  const put = async (target: string, overwrite: boolean): Promise<Landed> => {
    await uploadFile(workspace, target, file, { overwrite });
    return { file, path: target, status: overwrite ? "replaced" : "landed" };
  };
  const target = `${folder}/${path.basename(file)}`;
  if (!(await statFile(workspace, target))) return put(target, false);

  const digest = await digestOf(createReadStream(file));
  const holdsIt = async (remote: string): Promise<boolean> =>
    (await statFile(workspace, remote))?.size === statSync(file).size &&
    (await digestOf(await downloadFile(workspace, remote))) === digest;
  if (await holdsIt(target)) return { file, path: target, status: "unchanged" };
  if (replace) return put(target, true);

  const namesake = target.replace(/(\.[^./]+)?(\.gz)?$/i, (extension) => `-${digest.slice(0, 12)}${extension}`);
  if (await holdsIt(namesake)) return { file, path: namesake, status: "unchanged" };
  progress(`note: ${target} holds other bytes, and is kept. \`--replace\` would overwrite it.`);
  return put(namesake, false);
}
