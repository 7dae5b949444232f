#!/usr/bin/env bash
# Lints every shell script.
set -euo pipefail
cd "$(dirname "$0")/../.."

git grep -lz --untracked '^#!/usr/bin/env bash' -- ':!*.md' | xargs -0 shellcheck
