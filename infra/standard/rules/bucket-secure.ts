import { refusesPlainHttp } from "../bucket-policy";
import { isLegacyBucket } from "../names";
import type { Rule, Violation } from "../rule";

export const bucketSecure: Rule = {
  id: "bucket-secure",
  level: "error",
  summary: "A new bucket blocks public access, refuses requests without TLS, and is encrypted at rest.",
  reason: "A bucket holds data that no Unity Catalog grant guards.",
  fix: "Declare it with `SecureBucket`, or add the missing resource beside it.",
  check: {
    bucketSecurity: (bucket) => {
      if (isLegacyBucket(bucket.name)) return [];
      const violations: Violation[] = [];
      if (!bucket.blocksPublicAccess) {
        const fix = "Add a `BucketPublicAccessBlock` with all four settings true.";
        violations.push({ message: "the bucket does not block public access", fix });
      }
      if (!bucket.encrypted) {
        const fix = "Add a `BucketServerSideEncryptionConfiguration`.";
        violations.push({ message: "the bucket declares no encryption", fix });
      }
      // Each policy replaces the one before, in no fixed order.
      if (bucket.policies.length === 0 || !bucket.policies.every((policy) => refusesPlainHttp(policy, bucket.name))) {
        const fix =
          "In its `BucketPolicy`, deny `s3:*` to `*` on the bucket and its objects when `aws:SecureTransport` is false.";
        violations.push({ message: "the bucket takes requests without TLS", fix });
      }
      return violations;
    },
  },
};
