import { rmSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { filesUnder } from "../disk";
import { parseJson, Refusal } from "../errors";
import { kind, LOCAL_AWS_ACCOUNT, type Kind, type Kinds } from "./kind";

export const BUCKET = "aws.s3.Bucket";
export const ROLE = "aws.iam.Role";

const bucketName = z.string().regex(/^(?!.*\.\.)[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$/, "is not a valid bucket name");
const iamName = (longest: number): z.ZodString =>
  z
    .string()
    .max(longest)
    .regex(/^[\w+=,.@-]+$/, "may hold letters, digits and _+=,.@- only");
const policy = z.union([z.string(), z.looseObject({})]);

function checkPolicy(document: unknown): void {
  if (typeof document === "string") parseJson(document, "policy document");
}

/** A bucket has one of each, and a second takes the place of the first. */
const bucketSetting: Kind = kind(z.object({ bucket: z.string(), policy: policy.optional() }), {
  replacedBy: ["bucket"],
  key: ({ bucket }) => bucket,
  overwrites: true,
  needs: ({ bucket }) => [[BUCKET, bucket]],
  check: (values) => checkPolicy(values.policy),
});

export const awsKinds: Kinds = {
  [BUCKET]: kind(z.object({ bucket: bucketName }), {
    nameInput: "bucket",
    replacedBy: ["bucket", "bucketPrefix", "region", "objectLockEnabled"],
    key: ({ bucket }) => bucket,
    outputs: ({ bucket }) => ({ arn: `arn:aws:s3:::${bucket}`, bucketDomainName: `${bucket}.s3.amazonaws.com` }),
    remove({ bucket }, { folder }, force) {
      const files = join(folder, "buckets", bucket);
      if (!force && filesUnder(files).length > 0) {
        throw new Refusal("INVALID_STATE", `BucketNotEmpty: the bucket '${bucket}' is not empty.`);
      }
      rmSync(files, { recursive: true, force: true });
    },
  }),
  "aws.s3.BucketPolicy": bucketSetting,
  "aws.s3.BucketPublicAccessBlock": bucketSetting,
  "aws.s3.BucketServerSideEncryptionConfiguration": bucketSetting,
  "aws.s3.BucketVersioning": bucketSetting,

  [ROLE]: kind(z.object({ name: iamName(64), assumeRolePolicy: policy }), {
    nameInput: "name",
    replacedBy: ["name", "namePrefix", "path"],
    key: ({ name }) => name,
    check: ({ assumeRolePolicy }) => checkPolicy(assumeRolePolicy),
    outputs: ({ name }) => ({ arn: `arn:aws:iam::${LOCAL_AWS_ACCOUNT}:role/${name}` }),
  }),
  "aws.iam.RolePolicy": kind(z.object({ name: iamName(128), role: z.string(), policy }), {
    nameInput: "name",
    replacedBy: ["name", "namePrefix", "role"],
    key: ({ role, name }) => `${role}:${name}`,
    overwrites: true,
    needs: ({ role }) => [[ROLE, role]],
    check: (values) => checkPolicy(values.policy),
  }),
};
