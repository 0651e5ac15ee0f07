name: Release prompts

on:
  push:
    branches: [main]
    paths: [prompts/**, config/**]

permissions:
  contents: write

# Two merges must not work out the same number.
concurrency: release-prompts

jobs:
  tag:
    if: vars.TIERGATE_PUBLIC_KEY != ''
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - name: Verify and tag
        run: |
          npx --no tiergate release
          git push origin --tags
        env:
          TIERGATE_PUBLIC_KEY: ${{ vars.TIERGATE_PUBLIC_KEY }}
          GIT_COMMITTER_NAME: github-actions[bot]
          GIT_COMMITTER_EMAIL: 41898282+github-actions[bot]@users.noreply.github.com
