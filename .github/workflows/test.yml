name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # The upgrade tests run the released commit.
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - run: bash .ci/run
      - run: npx -y deno@2.9.6 task test:binary
