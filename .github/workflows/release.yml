# Builds the archives of a release, each on its own system. It publishes nothing: they are the run's artifacts.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # An old Ubuntu, since a program needs the glibc that it was built with.
          - { runner: ubuntu-22.04, shell: bash, targets: bundle package }
          - { runner: macos-latest, shell: bash, targets: bundle }
          - { runner: windows-latest, shell: "msys2 {0}", targets: bundle }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    defaults:
      run:
        shell: ${{ matrix.shell }}
    steps:
      - name: Keep the scripts' line endings
        shell: bash
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
          cache: false
      - if: runner.os == 'Windows'
        uses: msys2/setup-msys2@v2
        with:
          msystem: UCRT64
          path-type: inherit
          install: make mingw-w64-ucrt-x86_64-gcc mingw-w64-ucrt-x86_64-pkgconf
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: |
          grep -qF "const Number = \"${GITHUB_REF_NAME#v}\"" internal/version/version.go ||
            { echo "$GITHUB_REF_NAME is not the version in internal/version/version.go" >&2; exit 1; }
      - name: Build
        run: make ${{ matrix.targets }}
      - name: Sum
        run: |
          cd dist
          rm -f SHA256SUMS
          if command -v sha256sum >/dev/null; then sums=$(sha256sum -- *); else sums=$(shasum -a 256 -- *); fi
          echo "$sums" | tee SHA256SUMS
      - uses: actions/upload-artifact@v4
        with:
          name: muster-${{ runner.os }}
          path: dist/
          if-no-files-found: error
