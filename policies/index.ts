import { PolicyPack } from "@pulumi/policy";
import { RULES } from "../infra/standard";
import { policyFor } from "./policy";
import { readSettings } from "./settings";

const settings = readSettings(process.env);
new PolicyPack("medallion", { policies: RULES.flatMap((rule) => policyFor(rule, settings) ?? []) });
