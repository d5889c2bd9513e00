import { CREATED_BY, isLegacyBucket } from "../names";
import type { Tags } from "../resource-subjects";
import type { Rule, Violation } from "../rule";

export const jobCreatedByTag: Rule = {
  id: "job-created-by-tag",
  level: "error",
  summary: "Every job, pipeline, new bucket and warehouse has a `CreatedBy` tag that names its product or team.",
  reason: "Costs are charged back by this tag, and billing minds the key's letter case.",
  fix: "Add the tag `CreatedBy`, with the name of the product or team.",
  check: {
    job: ({ tags }) => checkTags("job", tags),
    pipeline: ({ tags }) => checkTags("pipeline", tags),
    bucket: (bucket) => (isLegacyBucket(bucket.name) ? [] : checkTags("bucket", bucket.tags)),
    warehouse: ({ tags }) => checkTags("warehouse", tags),
    product: ({ name, team, owner, tags }) =>
      Object.entries(tags)
        .filter(([key]) => key.toLowerCase() === CREATED_BY.toLowerCase())
        .filter(([key, value]) => key !== CREATED_BY || ![name, team, owner].some((own) => sameName(own, value)))
        .map(([key, value]) => ({
          message: `the tag \`${key}: ${value}\` would override \`${CREATED_BY}\``,
          fix: `Remove it, or set \`${CREATED_BY}\` to the name of the product, its team or its owner.`,
          part: { key: "tags", item: key },
        })),
  },
};

function checkTags(noun: string, tags: Tags): Violation[] {
  if (tags[CREATED_BY]?.trim()) return [];
  return [{ message: `the ${noun} has ${CREATED_BY in tags ? "a blank" : "no"} \`${CREATED_BY}\` tag` }];
}

function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}
