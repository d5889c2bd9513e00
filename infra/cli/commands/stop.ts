import { stopWorkspace } from "../../local";
import type { Invocation, Outcome } from "../invocation";
import { localFolder, requireProject } from "../project";

export async function stop({ root }: Invocation): Promise<Outcome> {
  requireProject(root);
  const stopped = await stopWorkspace(localFolder(root));
  return {
    json: { stopped },
    text: stopped ? "Stopped the local workspace. Its data is kept." : "The local workspace is not running.",
  };
}
