/** Pulumi makes a plural of every list's name, also where the API has none. */
const RENAMED: Readonly<Record<string, string>> = {
  dependsOns: "depends_on",
  onDurationWarningThresholdExceededs: "on_duration_warning_threshold_exceeded",
  onFailures: "on_failure",
  onStarts: "on_start",
  onStreamingBacklogExceededs: "on_streaming_backlog_exceeded",
  onSuccesses: "on_success",
};
/** Maps whose keys are the user's own. */
const FREE_MAPS = /^(tags|customTags|(base|job|named)?[pP]arameters|sparkConf|sparkEnvVars)$/;
const PROVIDER_ONLY = ["alwaysRunning", "controlRunState", "providerConfig"];

/** The inputs of a `databricks.Job`, as the provider sends them to the Jobs API. */
export function jobSettings(inputs: Readonly<Record<string, unknown>>): Record<string, unknown> {
  const sent = Object.entries(inputs).filter(([key, value]) => value !== undefined && !PROVIDER_ONLY.includes(key));
  return Object.fromEntries(
    sent.map(([key, value]) => [
      RENAMED[key] ?? key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
      FREE_MAPS.test(key) && !Array.isArray(value) ? value : convert(value),
    ]),
  );
}

function convert(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(convert);
  return typeof value === "object" && value !== null ? jobSettings({ ...value }) : value;
}
