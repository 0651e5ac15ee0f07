name: Check prompts

on: pull_request

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - name: Lint
        run: npx --no tiergate lint --format github
      # The key is a variable of the repository, so no pull request can change it. Set it after the first approval.
      - name: Verify approvals
        if: vars.TIERGATE_PUBLIC_KEY != ''
        run: npx --no tiergate verify
        env:
          TIERGATE_PUBLIC_KEY: ${{ vars.TIERGATE_PUBLIC_KEY }}
