-- Prints what the EmmyLua language server finds in a folder, given Neovim's own annotations.
--
--   nvim --clean --headless -l scripts/lint/lua_types.lua FOLDER

local timeout_ms = 120000

-- The server reads its configuration from the workspace, so it gets a copy to work on.
local workspace = vim.fn.tempname()
assert(vim.system({ "cp", "-R", arg[1], workspace }):wait().code == 0)
vim.fn.writefile({
  vim.json.encode({
    runtime = { version = "LuaJIT" },
    workspace = { library = { vim.env.VIMRUNTIME .. "/lua" } },
  }),
}, workspace .. "/.emmyrc.json")

-- A server that has not loaded the annotations finds nothing, so wait until it finds this.
local canary = workspace .. "/canary.lua"
vim.fn.writefile({ 'vim.lsp.buf_is_attached("not a number", 1)' }, canary)

local cmd = { "emmylua_ls", "--log-path", "none", "--resources-path", "none" }
local id = vim.lsp.start({ cmd = cmd, root_dir = workspace }, { attach = false })
local client = assert(vim.lsp.get_client_by_id(assert(id)))

local function findings(file)
  local params = { textDocument = { uri = vim.uri_from_fname(file) } }
  local response = assert(client:request_sync("textDocument/diagnostic", params, timeout_ms))
  return vim.tbl_filter(function(finding)
    return finding.severity <= vim.diagnostic.severity.WARN
  end, assert(response.result, vim.inspect(response.err)).items)
end

assert(
  vim.wait(timeout_ms, function()
    return client.initialized and vim.iter(findings(canary)):any(function(finding)
      return finding.code == "param-type-mismatch"
    end)
  end, 250),
  "the type checker missed a planted error"
)

local failed = false
for name in vim.fs.dir(arg[1], { depth = math.huge }) do
  if name:match("%.lua$") then
    for _, finding in ipairs(findings(workspace .. "/" .. name)) do
      local line = finding.range.start.line + 1
      io.stderr:write(("%s/%s:%d: %s: %s\n"):format(arg[1], name, line, finding.code, finding.message))
      failed = true
    end
  end
end
client:stop(true)
os.exit(failed and 1 or 0, true)
