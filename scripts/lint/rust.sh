#!/usr/bin/env bash
# Checks the format of all Rust, and runs Clippy with warnings denied.
set -euo pipefail
cd "$(dirname "$0")/../.."

cargo fmt --all --check
rustfmt --edition 2024 --check fuzz/targets/*.rs
cargo clippy --locked --all-targets --quiet -- -D warnings

# The core builds without the command's libraries, and has no way to reach the outside.
# The playground's module depends on it in that form.
cargo clippy --locked --package gsac-wasm --quiet -- -D warnings
if cargo tree --locked --no-default-features --edges normal --prefix none | grep -E '^(tokio|tower-lsp|clap) '; then
  exit 1
fi
if git grep -nE '\b(std::(fs|env|net|process)|(fs|env|process)::|Instant|SystemTime)\b' -- 'src/*.rs' \
  ':!src/'{cli,dap,lsp,workspace,main.rs,fuzzing.rs}; then
  exit 1
fi
