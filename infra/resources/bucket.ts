import * as aws from "@pulumi/aws";
import * as pulumi from "@pulumi/pulumi";
import type { BucketPlan } from "../blueprint";

/** A private, encrypted bucket that takes TLS only. */
export class SecureBucket extends pulumi.ComponentResource {
  readonly bucket: aws.s3.Bucket;

  constructor(name: string, plan: Omit<BucketPlan, "location">, opts?: pulumi.ComponentResourceOptions) {
    super("medallion:index:SecureBucket", name, {}, opts);
    // Names are plain strings here and elsewhere, never outputs, so that policies can read them at preview.
    const bucket = plan.name;
    this.bucket = new aws.s3.Bucket(name, { bucket, tags: plan.tags }, { parent: this, protect: true });
    const afterBucket = { parent: this, dependsOn: this.bucket };

    const closed = new aws.s3.BucketPublicAccessBlock(
      name,
      { bucket, blockPublicAcls: true, blockPublicPolicy: true, ignorePublicAcls: true, restrictPublicBuckets: true },
      afterBucket,
    );
    // S3 refuses the two at the same moment.
    new aws.s3.BucketPolicy(name, { bucket, policy: plan.policy }, { parent: this, dependsOn: closed });
    const rules = [{ applyServerSideEncryptionByDefault: { sseAlgorithm: "AES256" } }];
    new aws.s3.BucketServerSideEncryptionConfiguration(name, { bucket, rules }, afterBucket);
    if (plan.versioned) {
      new aws.s3.BucketVersioning(name, { bucket, versioningConfiguration: { status: "Enabled" } }, afterBucket);
    }
    this.registerOutputs();
  }
}
