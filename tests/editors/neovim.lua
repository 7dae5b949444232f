-- Uses the plugin as a person would. Runs in a folder with copies of the examples.
--
--   nvim -l neovim.lua CASE
--
-- The addresses are those of Table 1 in the paper on modified chains.

local messages = {}
vim.notify = function(message)
  table.insert(messages, message)
end

local function eventually(what, probe)
  local result
  vim.wait(60000, function()
    result = probe()
    return result
  end, 20)
  return result or error(("never happened: %s\nmessages: %s"):format(what, vim.inspect(messages)), 2)
end

local function equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(("expected %s, got %s"):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n") .. "\n"
end

local function has(fragment)
  return text():find(fragment, 1, true) ~= nil
end

local function said(fragment)
  return eventually("the message " .. fragment, function()
    return table.concat(messages, "\n"):find(fragment, 1, true)
  end)
end

local function type_keys(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "mtx", false)
end

--- Answers each of the next menus with the first entry that matches its pattern.
local function choose(...)
  local patterns = { ... }
  local function pick(labels)
    local pattern = table.remove(patterns, 1)
    for index, label in ipairs(labels) do
      if label:find(pattern) then
        return index
      end
    end
    table.insert(messages, "offered only " .. vim.inspect(labels))
  end
  vim.ui.select = function(items, options, on_choice)
    local index = pick(vim.tbl_map(options.format_item, items))
    vim.schedule(function()
      on_choice(items[index], index)
    end)
  end
end

local function hints_at(vertex)
  local row = vim.fn.search("^" .. vertex .. ":", "nw") - 1
  local labels = {}
  for _, hint in ipairs(vim.lsp.inlay_hint.get({ bufnr = 0 })) do
    if hint.inlay_hint.position.line == row then
      table.insert(labels, hint.inlay_hint.label)
    end
  end
  return labels
end

local function shows_hint(vertex, pattern)
  eventually(("the hint %s at %s"):format(pattern, vertex), function()
    return table.concat(hints_at(vertex), "|"):find(pattern)
  end)
end

local function wait_for_server()
  eventually("the server attaches", function()
    return vim.lsp.get_clients({ bufnr = 0 })[1]
  end)
end

local function open_example()
  vim.cmd.edit("modified_chains.gsa")
  shows_hint("b5", "^001·01")
end

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function synth(kind, source)
  local done = vim.system({ "gsac", "synth", "-", "--emit", kind }, { stdin = source }):wait()
  equal(done.code, 0)
  return done.stdout
end

local function in_emitted_split(command)
  local source = vim.api.nvim_get_current_buf()
  vim.cmd(command)
  eventually("a split", function()
    return vim.api.nvim_get_current_buf() ~= source
  end)
end

local function health()
  vim.cmd("checkhealth gsac")
  return text()
end

local cases = {}

function cases.help()
  vim.cmd("help gsac")
  equal(vim.fn.expand("%:t"), "gsac.txt")
  local tags = vim.fn.getcompletion("sac", "help")
  for tag in text():gmatch("%s%*([^%s*]+)%*") do
    assert(vim.list_contains(tags, tag), tag .. " is missing: run :helptags on the doc folder")
  end
end

function cases.editing()
  open_example()
  equal(vim.bo.filetype, "gsa")
  equal(vim.b.current_syntax, "gsa")
  shows_hint("b20", "yE")
  eventually("the code lens", function()
    local lens = vim.lsp.codelens.get(0)[1]
    return lens and lens.command.title:find("modified-chains", 1, true)
  end)

  type_keys("Gochain opening = b1..b5<Esc>")
  local broken = eventually("an error", function()
    return errors()[1]
  end)
  equal(broken.code, "broken-chain")
  shows_hint("b5", "^001·01")
  vim.cmd("GsacEmit verilog")
  said("`b3` does not lead to `b4`")

  vim.api.nvim_win_set_cursor(0, { broken.lnum + 1, broken.col })
  choose("^Bring the chains")
  type_keys("gra")
  eventually("the fix", function()
    return text():find("chain opening = b1[. to]+b3\n") and #errors() == 0
  end)

  vim.fn.search("^b11:")
  vim.ui.input = function(_, on_confirm)
    on_confirm("merge")
  end
  type_keys("grn")
  eventually("the new name", function()
    return has("\nmerge: y1, y5") and has("else merge") and has("then merge") and not has("b11")
  end)

  local unsaved = text()
  in_emitted_split("GsacEmit verilog")
  equal(#vim.api.nvim_list_wins(), 2)
  equal(vim.bo.filetype, "verilog")
  equal(has("module modified_chains"), true)
  equal(text(), synth("verilog", unsaved))
end

function cases.commands()
  open_example()
  local source = vim.api.nvim_get_current_win()
  equal(vim.fn.getcompletion("GsacEmit vh", "cmdline"), { "vhdl", "vhdl-testbench" })
  equal(vim.fn.getcompletion("GsacEmit bin", "cmdline"), {})
  vim.cmd("GsacEmit nonsense")
  said("no output `nonsense`")

  choose("^kiss2")
  in_emitted_split("GsacEmit")
  local split, before = vim.api.nvim_get_current_buf(), text()
  vim.api.nvim_set_current_win(source)
  vim.cmd("%substitute/^b2: y3/b2: y4/ | GsacEmit kiss2")
  eventually("the split is refreshed", function()
    return vim.api.nvim_buf_call(split, text) ~= before
  end)
  equal(#vim.api.nvim_list_wins(), 2)

  vim.cmd("GsacOptimize cpld")
  eventually("the search's result", function()
    return has("\nchain ")
  end)

  choose("^Emit…$", "^Emit VHDL$")
  type_keys("gra")
  eventually("the written file is opened", function()
    return vim.fn.expand("%:t") == "modified_chains.vhd" and has("entity modified_chains")
  end)

  local report = health()
  assert(report:find("OK gsac %d") and report:find("is running") and not report:find("ERROR"), report)
end

function cases.typing()
  vim.cmd.edit("new.gsa")
  wait_for_server()
  type_keys("ipick: branch {<CR>x1 -> b1<CR>}<Esc>kgcc")
  equal(text(), "pick: branch {\n  // x1 -> b1\n}\n")
end

function cases.tutorial()
  local page = table.concat(vim.fn.readfile(vim.env.GSAC_PLUGIN .. "/../../docs/tutorial.md"), "\n")
  local count = 0
  for source in page:gmatch("\n```gsa\n(.-\n)```") do
    count = count + 1
    vim.cmd.edit({ ("tutorial%d.gsa"):format(count), bang = true })
    wait_for_server()
    -- The editor supplies the indentation.
    vim.api.nvim_feedkeys("i" .. source:gsub("\n *", "\r"):sub(1, -2) .. "\27", "mtx", false)
    equal(text(), source)
  end
  assert(count > 0)
end

function cases.proof()
  vim.cmd.edit("uart_tx.gsa")
  local row = vim.fn.search("^assert", "nw") - 1
  eventually("the hint is drawn", function()
    vim.cmd.redraw()
    local marks = vim.api.nvim_buf_get_extmarks(0, -1, { row, 0 }, { row, -1 }, { details = true })
    return vim.inspect(marks):find("proven")
  end)
end

function cases.rename_in_stimulus()
  vim.fn.writefile({ "microops y, z", "a: y", "b: z -> end" }, "pair.gsa")
  vim.fn.writefile({ "y,z", "1,0", "0,1" }, "pair.csv")
  vim.cmd.edit("pair.gsa")
  shows_hint("b", "yE")
  local function rename(line, name, header)
    vim.api.nvim_win_set_cursor(0, { line, 3 })
    vim.lsp.buf.rename(name)
    eventually("the header " .. header, function()
      return has(name) and vim.fn.getbufline("pair.csv", 1)[1] == header
    end)
  end
  rename(2, "first", "first,z")
  -- The first rename has not been saved, so only the buffer tells where `z` now stands.
  rename(3, "second", "first,second")
  equal(vim.diagnostic.get(vim.fn.bufnr("pair.csv")), {})
end

function cases.stimulus()
  vim.fn.writefile({ "microops y, z", "a: y", "b: z -> end" }, "pair.gsa")
  vim.fn.writefile({ "microops", "y", "y" }, "pair.csv")
  vim.cmd.edit("pair.gsa")
  shows_hint("b", "yE")
  vim.cmd("GsacTest")
  local difference = eventually("the difference", function()
    return errors()[1]
  end)
  equal({ difference.code, difference.lnum }, { "unexpected-output", 2 })
  type_keys("Gfzry")
  eventually("the lens says that it passes", function()
    local lens = vim.lsp.codelens.get(0)[2]
    return #errors() == 0 and lens and lens.command.title:find("2 cycles passed")
  end)
end

-- No package registry has nvim-dap, so a table stands in for it, and the test is the client.
function cases.debug_configuration()
  package.loaded.dap = { adapters = {}, configurations = {} }
  vim.fn.writefile({ "pair,last", "0,0", "0,0", "0,0" }, "booth.csv")
  vim.cmd.edit("booth.gsa")
  local adapter, configurations = package.loaded.dap.adapters.gsa, package.loaded.dap.configurations.gsa
  equal(#configurations, 3)
  for _, configuration in ipairs(configurations) do
    local launch = vim.json.encode(configuration):gsub("%${file}", "booth.gsa")
    launch = launch:gsub("%${fileBasenameNoExtension}", "booth")
    local input = ""
    for seq, command in ipairs({ "initialize", "launch", "configurationDone", "stepIn", "stackTrace" }) do
      local arguments = command == "launch" and vim.json.decode(launch) or nil
      local body = vim.json.encode({ seq = seq, type = "request", command = command, arguments = arguments })
      input = input .. ("Content-Length: %d\r\n\r\n%s"):format(#body, body)
    end
    local output = vim.system({ adapter.command, unpack(adapter.args) }, { stdin = input }):wait().stdout
    assert(output:find('"name":"examine"', 1, true), output)
  end

  local launched
  package.loaded.dap.run = function(configuration)
    launched = configuration
  end
  local lens = eventually("the lens that debugs", function()
    return vim.lsp.codelens.get(0)[3]
  end)
  vim.lsp.get_clients()[1]:exec_cmd(lens.command)
  equal(launched.program, vim.fn.expand("%:p"))
end

function cases.settings()
  vim.lsp.config("gsac", { settings = { gsac = { inlayHints = { addresses = false } } } })
  vim.cmd.edit("modified_chains.gsa")
  shows_hint("b2", "^y0$")

  vim.g.gsac = { inlay_hints = false }
  vim.cmd.edit("counters.gsa")
  eventually("the server attaches", function()
    return vim.lsp.codelens.get(0)[1]
  end)
  equal(vim.lsp.inlay_hint.is_enabled({ bufnr = 0 }), false)
end

function cases.missing_program()
  vim.lsp.config("gsac", { cmd = { "no-such-gsac", "lsp" } })
  vim.cmd.edit("modified_chains.gsa")
  said("no-such-gsac was not found")
  equal(vim.b.current_syntax, "gsa")
  vim.cmd("GsacEmit verilog")
  said("not attached")
  local report = health()
  assert(report:find("ERROR no%-such%-gsac was not found") and report:find("cargo install"), report)
end

function cases.tree_sitter()
  vim.env.CC = "no-such-compiler"
  vim.cmd("GsacInstallParser")
  said("no C compiler")
  vim.env.CC = nil
  vim.cmd("GsacInstallParser")
  said("installed the parser")
  -- What a restart does: look again at which folders exist.
  vim.o.runtimepath = vim.o.runtimepath

  vim.cmd.edit("booth.gsa")
  vim.treesitter.get_parser():parse()
  vim.wo.foldexpr = "v:lua.vim.treesitter.foldexpr()"
  vim.wo.foldmethod = "expr"
  local first = vim.fn.search("branch {$")
  eventually("the branch folds", function()
    return vim.fn.foldclosed(first) == first
  end)
  equal(vim.fn.getline(vim.fn.foldclosedend(first)), "}")
  equal(vim.fn.foldclosed(first - 1), -1)
  assert(health():find("OK The tree%-sitter parser"))
end

cases[arg[1]]()
