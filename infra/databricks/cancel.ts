import { DatabricksError, interrupted } from "./errors";
import type { Workspace } from "./workspace";

/** Whoever pressed Ctrl-C will not sit through minutes of retries. */
const PATIENCE_MS = 10_000;

/** Asks the workspace to stop some work, and returns the error that tells the user how that went. */
export async function cancel(workspace: Workspace, what: string, path: string, body: object): Promise<DatabricksError> {
  try {
    await workspace.request("POST", path, { body, idempotent: true, signal: AbortSignal.timeout(PATIENCE_MS) });
    return interrupted(
      `Interrupted: the workspace was asked to cancel ${what}.`,
      "Whatever it had finished stays done.",
    );
  } catch (error) {
    if (!(error instanceof DatabricksError)) throw error;
    return interrupted(
      `Interrupted, but ${what} may still be running. ${error.message}`,
      "Cancel it in the workspace.",
    );
  }
}
