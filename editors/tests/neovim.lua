-- Drives Neovim's own client: opens a file, types a mistake, sees its diagnostic, and undoes it.
-- KELLER_SESSION holds the server's command, the file and the keys to type, as JSON.
local session = vim.fn.json_decode(vim.env.KELLER_SESSION)

local function wait_for_diagnostics(count)
  local arrived = vim.wait(60000, function() return #vim.diagnostic.get(0) == count end, 10)
  assert(arrived, ("expected %d diagnostics, found %s"):format(count, vim.inspect(vim.diagnostic.get(0))))
end

local function run()
  vim.cmd("edit " .. vim.fn.fnameescape(session.file))
  local client = vim.lsp.start_client({ cmd = session.command, root_dir = vim.fn.getcwd() })
  vim.lsp.buf_attach_client(0, client)
  -- A mistake that is typed before the server is ready would arrive with the opened text, and not as an edit.
  assert(vim.wait(60000, function() return vim.lsp.get_client_by_id(client).initialized end, 10))
  vim.cmd("normal! " .. session.keys)
  wait_for_diagnostics(1)
  local found = vim.diagnostic.get(0)[1]
  local line = vim.api.nvim_buf_get_lines(0, found.lnum, found.lnum + 1, true)[1]
  io.stdout:write(vim.fn.json_encode({ text = line:sub(found.col + 1, found.end_col), message = found.message }))
  vim.cmd("undo")
  wait_for_diagnostics(0)
end

local succeeded, failure = pcall(run)
io.stderr:write(failure or "")
vim.cmd(succeeded and "qall!" or "cquit!")
