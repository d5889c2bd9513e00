import { isLegacyBucket } from "../names";
import type { Rule } from "../rule";

export const legacyBucketUntouched: Rule = {
  id: "legacy-bucket-untouched",
  level: "error",
  summary:
    "A bucket named `serasaexperian-ecs-datalakehouse-{environment}-{product}` is only referred to: " +
    "never created, deleted, tagged or reconfigured.",
  reason: "Other systems write to those buckets and rely on their settings, which a second owner would overwrite.",
  fix: "Remove the resource. Refer to the bucket by its name, in an external location.",
  check: {
    bucket: ({ name }) => (isLegacyBucket(name) ? [{ message: `the legacy bucket \`${name}\` is declared` }] : []),
    bucketSetting: ({ bucket }) =>
      isLegacyBucket(bucket) ? [{ message: `it reconfigures the legacy bucket \`${bucket}\`` }] : [],
  },
};
