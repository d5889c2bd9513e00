# Deploys one stack, for deploy.yml.
name: Deploy a stack

on:
  workflow_call:
    inputs:
      stack: { type: string, required: true }
      ref: { type: string, required: true }
      commit:
        description: "`new` deploys the ref. `deployed` repeats the last of its commits that CI deployed."
        type: string
        required: true

defaults:
  run:
    shell: bash

jobs:
  deploy:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    environment: ${{ inputs.stack }}
    concurrency:
      group: stack-${{ inputs.stack }}
      cancel-in-progress: false
    permissions:
      contents: read
      id-token: write
    env:
      STACK: ${{ inputs.stack }}
      COMMIT: ${{ inputs.commit }}
      PULUMI_BACKEND_URL: ${{ vars.PULUMI_BACKEND_URL }}
      DATABRICKS_AUTH_TYPE: github-oidc
      DATABRICKS_CLIENT_ID: ${{ vars.DATABRICKS_CLIENT_ID }}
      DATABRICKS_TOKEN_AUDIENCE: databricks
    steps:
      - uses: actions/checkout@v6
        with: { ref: "${{ inputs.ref }}", fetch-depth: 0, persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - uses: pulumi/actions@v7
        with: { pulumi-version: 3.248.0 }
      - uses: aws-actions/configure-aws-credentials@v6
        with:
          aws-region: ${{ vars.AWS_REGION }}
          role-to-assume: ${{ vars.AWS_ROLE_ARN }}
          role-duration-seconds: 7200
      # Ahead of `npm ci`, which runs the commit's code.
      - name: Choose the commit
        run: node scripts/choose-commit.js "$STACK" "$COMMIT"
      - run: npm ci
      - name: Check
        if: inputs.commit == 'new'
        run: npx --no -- medallion check --deploy "$STACK" --format github
      - name: Show drift
        if: inputs.commit == 'deployed'
        run: |
          pulumi preview --stack "$STACK" --policy-pack policies --refresh --diff --expect-no-changes --non-interactive --color never 2>&1 | tee drift.txt ||
            echo "::warning::Stack $STACK is not as its commit declares, or could not be read. See the job's summary."
          sed 's/^/    /' drift.txt >> "$GITHUB_STEP_SUMMARY"
      - name: Deploy
        run: pulumi up --stack "$STACK" --policy-pack policies --refresh --yes --non-interactive --message "CI deploys $(git rev-parse HEAD)"
