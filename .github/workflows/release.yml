# Builds and tests the packages on each platform. For a tag, it attaches them to a draft release.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64, runner: ubuntu-24.04 }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm }
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: darwin-x64, runner: macos-15-intel }
    runs-on: ${{ matrix.runner }}
    # The scripts name Debian's packages.
    container: ${{ startsWith(matrix.platform, 'linux') && 'node:20-bookworm' || '' }}
    env:
      PLATFORM: ${{ matrix.platform }}
    steps:
      - uses: actions/checkout@v4
      - name: Install the tools for Linux
        if: runner.os == 'Linux'
        run: |
          git config --global --add safe.directory "$PWD"
          apt-get update -qq
          apt-get install -qq --no-install-recommends python3-pip python3-venv
      - name: Install the tools for macOS
        if: runner.os == 'macOS'
        run: brew install boost cli11 nlohmann-json gnu-tar && echo "$(brew --prefix gnu-tar)/libexec/gnubin" >>"$GITHUB_PATH"
      - name: Build
        run: scripts/package
      - name: Test the command
        run: tests/packages/command_test.sh dist/mrdt
      - name: Test the built packages
        run: tests/packages/routes_test.sh built dist
      - name: Test installing from git
        run: tests/packages/routes_test.sh git
      - name: Name the files after their platform
        run: |
          for tarball in dist/*.tgz; do mv "$tarball" "${tarball%.tgz}-$PLATFORM.tgz"; done
          mv dist/mrdt "dist/mrdt-$PLATFORM"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: dist
          if-no-files-found: error

  attach:
    if: github.ref_type == 'tag'
    needs: package
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - name: Attach the files
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes dist/*
