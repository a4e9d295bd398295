-- Starts `scad2 lsp` for .scad and .scad2 files, in Neovim 0.7 or later. `vim.g.scad2_path` names the program.

---@type table<string, integer> The server of each project folder.
local servers = {}

--- The nearest folder with a scad2.toml or a .git, or else the file's own.
---@param file string
---@return string
local function project_folder(file)
  local own = vim.fn.fnamemodify(file, ":p:h")
  local folder, previous = own, nil
  while folder ~= previous do
    if vim.fn.filereadable(folder .. "/scad2.toml") == 1 or vim.fn.getftype(folder .. "/.git") ~= "" then
      return folder
    end
    folder, previous = vim.fn.fnamemodify(folder, ":h"), folder
  end
  return own
end

---@param event { buf: integer }
local function attach(event)
  local root = project_folder(vim.api.nvim_buf_get_name(event.buf))
  local config = { name = "scad2", cmd = { vim.g.scad2_path or "scad2", "lsp" }, root_dir = root }
  vim.bo[event.buf].commentstring = "// %s"
  vim.bo[event.buf].omnifunc = "v:lua.vim.lsp.omnifunc"
  if vim.lsp.start then
    vim.lsp.start(config)
    return
  end
  if not (servers[root] and vim.lsp.get_client_by_id(servers[root])) then
    servers[root] = vim.lsp.start_client(config)
  end
  if servers[root] then
    vim.lsp.buf_attach_client(event.buf, servers[root])
  end
end

local group = vim.api.nvim_create_augroup("scad2", {})
local opened = { "BufRead", "BufNewFile" }
vim.api.nvim_create_autocmd(opened, { group = group, pattern = "*.scad2", command = "setfiletype scad2" })
vim.api.nvim_create_autocmd(opened, { group = group, pattern = "*.scad", command = "setfiletype openscad" })
vim.api.nvim_create_autocmd("FileType", { group = group, pattern = { "scad2", "openscad" }, callback = attach })
