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
          - { os: ubuntu-24.04, name: linux-x86_64 }
          - { os: macos-latest, name: macos-arm64 }
          - { os: windows-latest, name: windows-x86_64, suffix: .exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: cargo build --release --locked
        env:
          # Where the program's links lead.
          TIDEMARCH_PAGE: https://${{ github.repository_owner }}.github.io/${{ github.event.repository.name }}/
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
