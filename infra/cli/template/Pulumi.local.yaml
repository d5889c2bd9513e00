# The stack on this machine. It needs no account: these ids only fill in names.
config:
  aws:region: us-east-1
  aws:allowedAccountIds: ["123456789012"]
  medallion:databricksAccountId: 00000000-0000-4000-8000-000000000000
  medallion:environment: local
  medallion:notify: data-platform@example.com
