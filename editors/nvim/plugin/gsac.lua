if vim.g.loaded_gsac then
  return
end
vim.g.loaded_gsac = true

-- An older Neovim still gets the file type and highlighting; :checkhealth says what it lacks.
if vim.fn.has("nvim-0.11") == 0 then
  return
end

vim.api.nvim_create_user_command("GsacEmit", function(call)
  require("gsac.commands").emit(call.fargs[1], call.mods)
end, {
  desc = "Emit this GSA into a split",
  nargs = "?",
  complete = function(prefix)
    return require("gsac.commands").complete_kind(prefix)
  end,
})

vim.api.nvim_create_user_command("GsacOptimize", function(call)
  require("gsac.commands").optimize(call.fargs[1] or "cpld")
end, {
  desc = "Search for a smaller control unit and record it in this GSA",
  nargs = "?",
  complete = function(prefix)
    return require("gsac.commands").complete_target(prefix)
  end,
})

vim.api.nvim_create_user_command("GsacTest", function(call)
  require("gsac.commands").test(not call.bang)
end, { desc = "Run the stimulus file beside this GSA at every change; with ! no longer", bang = true })

vim.api.nvim_create_user_command("GsacInstallParser", function()
  require("gsac.treesitter").install()
end, { desc = "Compile and install the tree-sitter parser for GSA" })

-- Not `on_attach`, which would hide the one that a user gives to all servers.
vim.api.nvim_create_autocmd("LspAttach", {
  group = vim.api.nvim_create_augroup("gsac", {}),
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == "gsac" then
      require("gsac.server").on_attach(event.buf)
    end
  end,
})

vim.api.nvim_create_autocmd("BufReadPost", {
  group = "gsac",
  pattern = "*.csv",
  callback = function()
    require("gsac.server").attach_stimuli()
  end,
})

if require("gsac.options").get().autostart then
  vim.lsp.enable("gsac")
end
