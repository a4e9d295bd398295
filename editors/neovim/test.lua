-- Tests the server with Neovim as its client. From the top of the checkout:
--   SCAD2=target/debug/scad2 nvim --headless --clean -n -c 'luafile editors/neovim/test.lua'

local PATIENCE = 60000

vim.g.scad2_path = vim.fn.fnamemodify(assert(vim.env.SCAD2, "SCAD2 must name the program"), ":p")
vim.o.hidden = true
vim.cmd("luafile editors/neovim/plugin/scad2.lua")

local folder = vim.fn.tempname() .. " models"
vim.fn.mkdir(folder, "p")
vim.fn.chdir(folder)
vim.fn.writefile({ "// A peg.", "module peg(height = 5) cylinder(h = height, r = 1);" }, "lib.scad")

---@return string
local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n")
end

---@param lines string[]
local function set_text(lines)
  vim.api.nvim_buf_set_lines(0, 0, -1, true, lines)
end

---@param what string
---@param holds fun(): any
local function await(what, holds)
  local function is_true()
    return holds() and true or false
  end
  assert(vim.wait(PATIENCE, is_true, 10), "no " .. what .. " in:\n" .. text() .. "\n" .. vim.inspect(vim.diagnostic.get(0)))
end

---@param name string
local function edit(name)
  vim.cmd("edit " .. name)
  await("server", function()
    return vim.lsp.buf.server_ready()
  end)
end

---@param words string
---@return table
local function await_diagnostic(words)
  local found
  await(words, function()
    found = vim.tbl_filter(function(diagnostic)
      return diagnostic.message:find(words, 1, true)
    end, vim.diagnostic.get(0))[1]
    return found
  end)
  return found
end

--- The server's answer for the first place where `pattern` matches.
---@param method string
---@param pattern string
---@return any
local function ask(method, pattern)
  assert(vim.fn.search(pattern, "cw") > 0, pattern)
  local _, response = next(vim.lsp.buf_request_sync(0, method, vim.lsp.util.make_position_params(), PATIENCE))
  return assert(response.result, vim.inspect(response))
end

--- Neovim would ask which action to apply.
---@param actions table[]
---@param chosen fun(action: table)
function vim.ui.select(actions, _, chosen)
  chosen(actions[1])
end

---@type { [1]: string, [2]: fun() }[] Each goes on from the one before.
local steps = {
  { "a syntax error is marked after wide characters", function()
    edit("model.scad2")
    set_text({ 'label = "🟩é"; size = ;' })
    assert(await_diagnostic("expected").col == #'label = "🟩é"; size = ')
  end },
  { "a quick fix mends a name", function()
    set_text({ "use <lib.scad>", "size=2*3;", "peg(height=sise);", "assert(size>9,\"too small\");" })
    local unknown = await_diagnostic("sise")
    vim.api.nvim_win_set_cursor(0, { unknown.lnum + 1, unknown.col })
    vim.lsp.buf.code_action()
    await("fix", function() return text():find("height=size") end)
  end },
  { "formatting lays the buffer out", function()
    vim.lsp.buf.formatting_sync({}, PATIENCE)
    assert(text():find("size = 2 * 3;\npeg(height = size);", 1, true), text())
  end },
  { "a save runs the model", function()
    vim.cmd("silent write")
    assert(await_diagnostic("too small").lnum == 3)
  end },
  { "completion, hover and signature help know the library", function()
    assert(ask("textDocument/completion", "peg(\\zs")[1].label == "height =")
    assert(ask("textDocument/hover", "peg").contents.value:find("A peg.", 1, true))
    assert(ask("textDocument/signatureHelp", "peg(\\zs").signatures[1].label == "peg(height = 5)")
  end },
  { "rename and definition cross into OpenSCAD", function()
    vim.fn.search("height", "cw")
    vim.lsp.buf.rename("length")
    await("rename", function() return text():find("peg(length", 1, true) end)
    vim.fn.search("peg", "cw")
    vim.lsp.buf.definition()
    await("jump", function() return vim.fn.expand("%:t") == "lib.scad" end)
    assert(text():find("module peg(length = 5) cylinder(h = length", 1, true), text())
  end },
  { "a code action migrates the file", function()
    vim.cmd("silent write")
    edit("lib.scad")
    vim.lsp.buf.code_action()
    await("translation", function() return vim.fn.filereadable("lib.scad2") == 1 end)
    assert(vim.fn.readfile("lib.scad2")[2]:find("peg = function(length = 5)", 1, true))
  end },
}

for number, step in ipairs(steps) do
  local passed, failure = pcall(step[2])
  if not passed then
    io.stdout:write(("\n%s: %s\n%d passed, 1 failed\n"):format(step[1], failure, number - 1))
    vim.cmd("cquit")
  end
end
io.stdout:write(("\n%d passed, 0 failed\n"):format(#steps))
vim.cmd("qall!")
