name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/test.yml

  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # The binaries embed the history.
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - name: The tag names the version in apply.ts
        run: test "$(npx -y deno@2.9.6 run -A apply.ts --version)" = "ai-superpower ${GITHUB_REF_NAME#v}"
      - run: npx -y deno@2.9.6 task compile --all
      - uses: actions/upload-artifact@v7
        with:
          name: binaries
          path: dist/

  smoke-test:
    needs: build
    strategy:
      matrix:
        include:
          - { os: ubuntu-latest, platform: linux-x64 }
          - { os: ubuntu-24.04-arm, platform: linux-arm64 }
          - { os: macos-15-intel, platform: macos-x64 }
          - { os: macos-latest, platform: macos-arm64 }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: binaries
          path: dist
      - run: shasum -a 256 --check SHA256SUMS
        working-directory: dist
      - run: bash scripts/smoke-test.sh dist/ai-superpower-${{ matrix.platform }}

  publish:
    needs: [test, smoke-test]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: binaries
          path: dist
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
