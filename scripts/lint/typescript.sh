#!/usr/bin/env bash
# Checks the VS Code extension, the playground, and all JavaScript of the grammar and the editor tests.
set -euo pipefail
cd "$(dirname "$0")/../.."
PATH=$PWD/editors/vscode/node_modules/.bin:$PATH

npm run --silent --prefix editors/vscode typecheck
tsc -p editors/web
eslint --config editors/vscode/eslint.config.mjs --max-warnings 0 editors/{vscode,web} grammar tests/editors
prettier --config editors/vscode/package.json --log-level warn --check \
  'editors/vscode/{src,webview,media}/*' 'editors/web/{src,static}/*' 'editors/*/*.mjs' \
  grammar/gsa.tmLanguage.json grammar/tree-sitter/grammar.js 'tests/editors/**/*.mjs'
