import { PolicyPack } from "@pulumi/policy";
import { makePolicies } from "./policy";

new PolicyPack("medallion", { policies: makePolicies({ env: process.env, folder: process.cwd(), now: new Date() }) });
