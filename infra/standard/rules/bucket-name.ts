import { isLegacyBucket } from "../names";
import type { Rule, RuleSettings } from "../rule";

const MOST_CHARACTERS = 63;
// What Pulumi adds to a name that it makes up.
const RANDOM_SUFFIX = /-(?=.*\d[^-]*$)[0-9a-f]{7}$/;
const RESERVED = /^(xn--|sthree-|amzn-s3-demo-)|-(s3alias|an)$/;

export const bucketName: Rule = {
  id: "bucket-name",
  level: "error",
  summary: "A new bucket is named `{prefix}-{team}-{application}-{environment}`, with no random suffix, as S3 allows.",
  reason: "The name tells whose data a bucket holds and for which environment, in bills and in access policies.",
  fix: "Set `bucket` to a name of that form.",
  check: {
    bucket: ({ name }, settings) => {
      if (isLegacyBucket(name)) return [];
      const form = `${settings.bucketPrefix}-{team}-{application}-${settings.environment ?? "{environment}"}`;
      if (name === undefined) return [{ message: `the bucket has no fixed name of the form ${form}` }];
      if (name.length > MOST_CHARACTERS) {
        const message = `bucket name \`${name}\` has ${name.length} characters, and S3 allows ${MOST_CHARACTERS}`;
        return [{ message, fix: "Shorten the name of the product or of its `team`.", binding: true }];
      }
      const reserved = RESERVED.exec(name)?.[0];
      const fix = "Choose another bucket prefix or environment code.";
      if (reserved)
        return [{ message: `bucket name \`${name}\` holds \`${reserved}\`, which S3 reserves`, fix, binding: true }];
      return hasForm(name, settings) ? [] : [{ message: `bucket \`${name}\` is not named ${form}` }];
    },
  },
};

function hasForm(name: string, { bucketPrefix, environment }: RuleSettings): boolean {
  if (!/^[a-z0-9]+(-[a-z0-9]+)*$/.test(name) || !name.startsWith(`${bucketPrefix}-`)) return false;
  const parts = name.slice(bucketPrefix.length + 1).split("-");
  return parts.length >= 3 && (environment === undefined ? !RANDOM_SUFFIX.test(name) : parts.at(-1) === environment);
}
