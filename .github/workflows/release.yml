name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      # One system that fails does not hold back the others.
      fail-fast: false
      matrix:
        include:
          # A program needs the glibc that it was built with, or a later one.
          - { os: ubuntu-24.04, container: "almalinux:9", name: linux-x86_64 }
          - { os: macos-latest, name: macos-arm64 }
          - { os: windows-latest, name: windows-x86_64, suffix: .exe }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    defaults:
      run:
        shell: bash
    steps:
      - if: matrix.container
        run: |
          dnf install --assumeyes gcc binutils git-core tar gzip
          curl --proto '=https' --silent --show-error --fail https://sh.rustup.rs | sh -s -- -y --default-toolchain none
          echo "$HOME/.cargo/bin" >> "$GITHUB_PATH"
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: cargo build --release --locked
        env:
          # Where the program's links lead.
          TIDEMARCH_PAGE: https://${{ github.repository_owner }}.github.io/${{ github.event.repository.name }}/
      - if: matrix.container
        run: scripts/check-glibc target/release/tidemarch
      - name: Check and pack
        env:
          NAME: tidemarch-${{ matrix.name }}
          PROGRAM: target/release/tidemarch${{ matrix.suffix }}
        run: |
          "$PROGRAM" check bookmarks/*.ron formulas/*.wgsl
          mkdir "$NAME"
          "$PROGRAM" extras "$NAME/share"
          cp -r "$PROGRAM" README.md LICENSE-* docs formulas scripts/film-* "$NAME"
          tar -czf "$NAME.tar.gz" "$NAME"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: "*.tar.gz"

  start:
    needs: build
    if: ${{ !cancelled() }}
    strategy:
      fail-fast: false
      matrix:
        container: ["debian:12", "ubuntu:22.04", "almalinux:9"]
    runs-on: ubuntu-24.04
    container: ${{ matrix.container }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: linux-x86_64
      - run: tar -xzf tidemarch-linux-x86_64.tar.gz && tidemarch-linux-x86_64/tidemarch check island

  publish:
    needs: build
    # Whatever was built is published. With nothing at all, the last step fails.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" ./*.tar.gz --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
