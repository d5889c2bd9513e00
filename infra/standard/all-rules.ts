import type { Rule } from "./rule";
import { branchFlow } from "./rules/branch-flow";
import { branchName } from "./rules/branch-name";
import { bucketName } from "./rules/bucket-name";
import { calendarInUtcMinus3 } from "./rules/calendar-in-utc-minus-3";
import { clusterByBusinessFields } from "./rules/cluster-by-business-fields";
import { clusterByNotIdentifier } from "./rules/cluster-by-not-identifier";
import { clusterByRequired } from "./rules/cluster-by-required";
import { clusterByUsable } from "./rules/cluster-by-usable";
import { commitMessage } from "./rules/commit-message";
import { controlFieldsBronze } from "./rules/control-fields-bronze";
import { controlFieldsGold } from "./rules/control-fields-gold";
import { controlFieldsLast } from "./rules/control-fields-last";
import { controlFieldsReserved } from "./rules/control-fields-reserved";
import { controlFieldsSilver } from "./rules/control-fields-silver";
import { controlFieldsTypes } from "./rules/control-fields-types";
import { fileOriginFromMetadata } from "./rules/file-origin-from-metadata";
import { genieCuratedSources } from "./rules/genie-curated-sources";
import { jobCreatedByTag } from "./rules/job-created-by-tag";
import { jobName } from "./rules/job-name";
import { jobSchedule } from "./rules/job-schedule";
import { jobSparkSettings } from "./rules/job-spark-settings";
import { layerFlow } from "./rules/layer-flow";
import { namesUnique } from "./rules/names-unique";
import { noManualOptimize } from "./rules/no-manual-optimize";
import { noMergeSchema } from "./rules/no-merge-schema";
import { noPartitionedBy } from "./rules/no-partitioned-by";
import { qualityActions } from "./rules/quality-actions";
import { silverMergeOnKey } from "./rules/silver-merge-on-key";
import { tableName } from "./rules/table-name";
import { threePartNames } from "./rules/three-part-names";
import { viewName } from "./rules/view-name";

export const RULES: readonly Rule[] = [
  branchFlow,
  branchName,
  bucketName,
  calendarInUtcMinus3,
  clusterByBusinessFields,
  clusterByNotIdentifier,
  clusterByRequired,
  clusterByUsable,
  commitMessage,
  controlFieldsBronze,
  controlFieldsGold,
  controlFieldsLast,
  controlFieldsReserved,
  controlFieldsSilver,
  controlFieldsTypes,
  fileOriginFromMetadata,
  genieCuratedSources,
  jobCreatedByTag,
  jobName,
  jobSchedule,
  jobSparkSettings,
  layerFlow,
  namesUnique,
  noManualOptimize,
  noMergeSchema,
  noPartitionedBy,
  qualityActions,
  silverMergeOnKey,
  tableName,
  threePartNames,
  viewName,
];
