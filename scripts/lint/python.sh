#!/usr/bin/env bash
# Lints all Python in the repository, and type-checks what is not a test.
set -euo pipefail
cd "$(dirname "$0")/../.."
PATH="$PWD/.tools/bin:$PATH"

ruff check --config benches/ruff.toml --no-cache .
ruff format --config benches/ruff.toml --no-cache --check --quiet .
mypy --strict --cache-dir target/mypy --no-error-summary benches
