#!/usr/bin/env bash
# Builds the playground, whose WebAssembly module takes some minutes the first time.
set -euo pipefail
cd "$(dirname "$0")/../.."
tests/setup/wasm.sh

built_from=editors/web/node_modules/.installed-lock.json
if ! cmp -s editors/web/package-lock.json "$built_from"; then
  npm ci --prefix editors/web --ignore-scripts --no-audit --no-fund --loglevel=error
  cp editors/web/package-lock.json "$built_from"
fi
node editors/web/build.mjs --cargo "$PWD/.tools/bin/cargo-wasm"
