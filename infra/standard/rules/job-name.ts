import type { Rule } from "../rule";

// A job may start at a source system, such as `mysql`, but it always ends in the lake.
const FORM = /^[a-z]+_[a-z0-9]+_(raw|bronze|silver|gold)_[a-z0-9][a-z0-9_]*$/;

export const jobName: Rule = {
  id: "job-name",
  level: "error",
  summary: "A job is named `{operation}_{from}_{to}_{name}`. One that crosses several layers names its first and last.",
  reason: "Whoever is on call can tell from the name alone which data a failed job moves.",
  fix: "Name it like `etl_raw_bronze_tb_jobs_customers`, in lower case, where `{to}` is raw, bronze, silver or gold.",
  check: {
    job: ({ name }) => {
      if (name === undefined) return [{ message: "the job has no fixed name" }];
      return FORM.test(name) ? [] : [{ message: `job \`${name}\` is not named {operation}_{from}_{to}_{name}` }];
    },
  },
};
