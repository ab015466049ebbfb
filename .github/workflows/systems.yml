name: macOS and Windows

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: scripts/test --no-gpu
      # These runners draw with Metal on a virtual GPU, and with DX12 on WARP.
      - if: ${{ !cancelled() }}
        run: cargo run --locked -- info --self-test --full -o self-test
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: self-test-${{ matrix.os }}
          path: self-test
