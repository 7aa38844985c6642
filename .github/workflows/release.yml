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

env:
  # The rust-version of Cargo.toml. A newer compiler may bring new lints.
  RUST: 1.95.0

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
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: '3.11'
      - run: rustup default "$RUST" && rustup target add "$TARGET"
      - name: Build the command
        env:
          # Otherwise the command would need the Visual C++ runtime to be installed.
          CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
        run: |
          cargo build --release --locked --target "$TARGET"
          mkdir release
          tar -czf "release/caplab-$TARGET.tar.gz" LICENSE -C "target/$TARGET/release" "$PROGRAM"
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out release
          manylinux: 2_28
          rust-toolchain: ${{ env.RUST }}
      - name: Try both
        run: |
          pip install release/*.whl
          python tests/python/installed.py "target/$TARGET/release/$PROGRAM"
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.command }}
          path: release

  source:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: '3.11'
      - run: rustup default "$RUST"
      - name: Pack the source, and install from it
        run: |
          pipx run build --sdist --outdir release
          pip install release/*.tar.gz
          python tests/python/installed.py "$(command -v caplab)"
      - uses: actions/upload-artifact@v7
        with:
          name: source
          path: release

  release:
    if: github.ref_type == 'tag'
    needs: [native, source]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: release
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" release/* --draft --title "$GITHUB_REF_NAME"
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
