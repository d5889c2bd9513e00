"""Holds documents against tools that we did not write. Reads `[{kind, document}]`, and prints each one's faults."""

import json
import sys

from cfnlint.api import lint
from databricks.bundles.jobs import Job
from parliament import analyze_policy_string


def job(document):
    try:
        return [] if Job.from_dict(document).as_dict() == document else ["it changes on the way through"]
    except (TypeError, ValueError) as error:
        return [str(error)]


def policy(document):
    return [str(finding) for finding in analyze_policy_string(json.dumps(document)).findings]


def trust(document):
    role = {"Type": "AWS::IAM::Role", "Properties": {"AssumeRolePolicyDocument": document}}
    return [str(match) for match in lint(json.dumps({"Resources": {"Role": role}}))]


JUDGES = {"job": job, "policy": policy, "trust": trust}

with open(sys.argv[1], encoding="utf-8") as cases:
    print(json.dumps([JUDGES[case["kind"]](case["document"]) for case in json.load(cases)]))
