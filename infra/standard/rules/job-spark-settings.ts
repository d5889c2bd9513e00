import { suggest } from "../../suggest";
import type { Rule, Violation } from "../rule";
import { ALLOWED_SPARK_PROPERTIES, DROPPED_SPARK_PROPERTIES, TIME_ZONE_PROPERTY } from "../spark-properties";

export const jobSparkSettings: Rule = {
  id: "job-spark-settings",
  level: "error",
  exceptions: "none",
  summary: "A product sets only Spark properties that serverless accepts. The job template's others are dropped.",
  reason: "Serverless fails a job that sets any other property.",
  fix: "Remove the property.",
  check: {
    product: ({ spark }) =>
      Object.entries(spark).flatMap(([name, value]): Violation[] => {
        const part = { key: "spark", item: name };
        const allowed = ALLOWED_SPARK_PROPERTIES.get(name);
        if (name === TIME_ZONE_PROPERTY || allowed?.pattern.test(value)) return [];
        if (allowed) return [{ message: `\`${name}\` can't be \`${value}\``, fix: `Write ${allowed.form}.`, part }];
        if (DROPPED_SPARK_PROPERTIES.has(name)) {
          return [{ message: `\`${name}\` is dropped, since serverless manages it`, level: "warning", part }];
        }
        const fix = suggest(name, [...ALLOWED_SPARK_PROPERTIES.keys()], "allowed properties");
        return [{ message: `serverless does not accept \`${name}\``, fix, part }];
      }),
  },
};
