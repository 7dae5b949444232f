# Builds the binaries and the VS Code packages for a tag, and attaches them to a draft release.
# Untried: it is checked against GitHub's schema, but it has never run.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        include:
          # Static musl binaries run wherever VS Code does, whatever its glibc.
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-musl, vscode: linux-x64 }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl, vscode: linux-arm64 }
          - { os: macos-latest, target: x86_64-apple-darwin, vscode: darwin-x64 }
          - { os: macos-latest, target: aarch64-apple-darwin, vscode: darwin-arm64 }
          - { os: windows-latest, target: x86_64-pc-windows-msvc, vscode: win32-x64, suffix: .exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      TARGET: ${{ matrix.target }}
      BINARY: gsac${{ matrix.suffix }}
      VSCODE: ${{ matrix.vscode }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - name: Install a C compiler for musl
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update && sudo apt-get install --yes musl-tools
          echo "CC_${TARGET//-/_}=musl-gcc" >>"$GITHUB_ENV"
      - name: Build
        run: |
          rustup toolchain install stable --profile minimal --target "$TARGET"
          cargo +stable build --release --locked --target "$TARGET"
      - name: Package
        run: |
          mkdir dist
          tar -czf "dist/gsac-$TARGET.tar.gz" -C "target/$TARGET/release" "$BINARY"
          cd editors/vscode
          npm ci --ignore-scripts
          npm run package -- --server "../../target/$TARGET/release/$BINARY" \
            --target "$VSCODE" --out "../../dist/gsac-$VSCODE.vsix"
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: dist/

  publish:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum gsac-* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --generate-notes gsac-* SHA256SUMS
