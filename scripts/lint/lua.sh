#!/usr/bin/env bash
# Lints all Lua, and checks the types of the Neovim plugin.
set -euo pipefail
cd "$(dirname "$0")/../.."
PATH=$PWD/.tools/bin:$PATH

luacheck --quiet --std luajit --globals vim --max-line-length 110 -- editors/nvim tests/editors scripts/lint
nvim --clean --headless -l scripts/lint/lua_types.lua editors/nvim
