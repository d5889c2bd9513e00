/** The local workspace, which stack `local` deploys to (docs/local.md). */
export { jobSettings } from "./cloud/job-settings";
export { WorkspaceError } from "./errors";
export { startWorkspace, stopWorkspace, workspaceStatus, type LocalWorkspace } from "./launcher";
export { standInEnvironment } from "./stand-in/environment";
