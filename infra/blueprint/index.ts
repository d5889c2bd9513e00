export { checkProject, drawBlueprint, sketchBlueprint, type CheckResult, type Drawing } from "./draw";
export { loadOwnRules } from "./own-rules";
export { trustPolicy } from "./plan/aws-policies";
export { mainJobName, STEPS_FORMAT } from "./plan/jobs";
export { identifyingTags } from "./plan/tags";
export type * from "./plans";
export { isModelName, storedName } from "./resolve/past";
export type { Step } from "./steps";
export * from "./change";
