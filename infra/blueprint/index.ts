export { checkProject, drawBlueprint, type CheckResult, type Drawing } from "./draw";
export { trustPolicy } from "./plan/aws-policies";
export { mainJobName, STEPS_FORMAT } from "./plan/jobs";
export { identifyingTags } from "./plan/tags";
export type * from "./plans";
export type { Step } from "./steps";
export { planTableChange, type TableChange } from "./table-change";
