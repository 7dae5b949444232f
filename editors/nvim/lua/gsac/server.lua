local M = {}

M.install_advice = "Run `cargo install --locked --path .` in gsac's source folder, "
  .. 'or name the program with vim.lsp.config("gsac", { cmd = { "/path/to/gsac", "lsp" } }).'

--- The program that the configuration starts, unless a function starts the server.
---@return string?
function M.program()
  ---@diagnostic disable-next-line: undefined-field -- It is typed as a function, but is a table too.
  local cmd = vim.lsp.config.gsac.cmd
  return type(cmd) == "table" and cmd[1] or nil
end

--- Neovim itself only writes a line to its log when a server's program is missing.
function M.warn_if_missing()
  local program = M.program()
  if program and require("gsac.options").get().autostart and vim.fn.executable(program) == 0 then
    vim.notify_once(program .. " was not found. See :checkhealth gsac", vim.log.levels.WARN)
  end
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ name = "gsac", bufnr = buffer })[1]
end

--- Neovim draws a line's hints once for each version of the text, and so would miss a late proof.
function M.refresh_hints()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if M.client(buffer) and vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
      vim.lsp.inlay_hint.enable(false, { bufnr = buffer })
      vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    end
  end
end

--- A rename edits the stimulus file too, so the server must see that as its buffer has it.
function M.attach_stimuli()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    local client = vim.bo[buffer].filetype == "gsa" and M.client(buffer)
    local stimulus = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":r") .. ".csv"
    if client and vim.fn.bufloaded(stimulus) == 1 then
      vim.lsp.buf_attach_client(vim.fn.bufadd(stimulus), client.id)
    end
  end
end

---@param buffer integer
function M.on_attach(buffer)
  if vim.endswith(vim.api.nvim_buf_get_name(buffer), ".csv") then
    return
  end
  M.attach_stimuli()
  if require("gsac.options").get().inlay_hints then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end

  ---@diagnostic disable-next-line: undefined-field -- It came with Neovim 0.12, and refreshes by itself.
  local enable_lens = vim.lsp.codelens.enable
  if enable_lens then
    enable_lens(true, { bufnr = buffer })
    return
  end

  local function refresh_lens()
    if M.client(buffer) then
      vim.lsp.codelens.refresh({ bufnr = buffer })
    end
  end
  local group = vim.api.nvim_create_augroup("gsac.lens", { clear = false })
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  vim.api.nvim_create_autocmd(
    { "BufEnter", "DiagnosticChanged", "InsertLeave", "TextChanged" },
    { group = group, buffer = buffer, callback = refresh_lens }
  )
  refresh_lens()
end

return M
