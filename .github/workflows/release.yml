# Builds the wheel and the command for each platform, tries them there, and attaches them to a draft release.
# Run it by hand to get the same files as artifacts, without a release.
name: Release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  native:
    strategy:
      fail-fast: false
      matrix:
        include:
          # On Linux the command is linked statically, so that it runs on any distribution.
          - { os: ubuntu-24.04, command: x86_64-unknown-linux-musl }
          - { os: ubuntu-24.04-arm, command: aarch64-unknown-linux-musl }
          - { os: macos-15, command: aarch64-apple-darwin }
          - { os: macos-15-intel, command: x86_64-apple-darwin }
          - { os: windows-2025, command: x86_64-pc-windows-msvc, suffix: .exe }
    runs-on: ${{ matrix.os }}
    env:
      TARGET: ${{ matrix.command }}
      PROGRAM: caplab${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: '3.11'
      - run: rustup update stable && rustup default stable && rustup target add "$TARGET"
      - name: Build the command
        run: |
          cargo build --release --locked --target "$TARGET"
          mkdir release
          tar -czf "release/caplab-$TARGET.tar.gz" LICENSE -C "target/$TARGET/release" "$PROGRAM"
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out release
          manylinux: 2_28
      - name: Try both
        run: |
          pip install release/*.whl
          python tests/python/installed.py "target/$TARGET/release/$PROGRAM"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.command }}
          path: release

  release:
    if: github.ref_type == 'tag'
    needs: native
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: release
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" release/* --draft --title "$GITHUB_REF_NAME"
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
