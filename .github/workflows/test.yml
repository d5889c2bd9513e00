# Medallion's own lint and tests. The other workflows are copies of those that `medallion init` writes.
name: Test

on:
  pull_request:
  push:
    branches: [develop, main]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22, cache: npm }
      - uses: mamba-org/setup-micromamba@v2
      - run: .ci/run
