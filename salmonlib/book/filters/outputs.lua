-- A cell's HTML output. Its tables become the book's own; the rest falls back on plain text.

local shared = require("shared")
local M = {}

local function is_fallback(block) return block and block.t == "Div" and block.classes:includes("html-fallback") end

-- Quarto puts an output in a Div. The portable engine follows it with its plain text.
local function each_output(blocks, change)
  return blocks:walk({
    Div = function(div)
      if not (div.classes:includes("cell-output-display") and shared.is_html(div.content[1])) then return nil end
      local changed = #div.content == 1 and change(div.content[1].text)
      if changed then div.content = changed return div end
    end,
    Blocks = function(list)
      local any = false
      for i = #list - 1, 1, -1 do
        local changed = is_fallback(list[i + 1]) and shared.is_html(list[i]) and change(list[i].text)
        if changed then
          any, list[i] = true, pandoc.Div(changed)
          list:remove(i + 1)
        end
      end
      return any and list or nil
    end,
  })
end

function M.house_tables(blocks)
  local found, markdown = pandoc.List(), {}
  each_output(blocks, function(html)
    if html:lower():find("<table", 1, true) then found:insert(html) end
  end)
  if #found == 0 then return blocks end
  for i, answer in ipairs(shared.ask("tables", found)) do markdown[found[i]] = answer end
  return each_output(blocks, function(html) return markdown[html] and pandoc.read(markdown[html], "markdown").blocks end)
end

local function is_unprintable(block, was_html)
  if shared.is_html(block) then return not block.text:match("^%s*<!%-%-.-%-%->%s*$") end -- a cell that says nothing
  return block.t == "CodeBlock"
    and (was_html and not block.text:match("%S")
      or block.text:match("^<IPython%.%S+ .*>$") or block.text:match("^<pandas%.%S+Styler .*>$"))
end

-- In print, refuse an output that is nothing without its HTML. `place` names where it is.
function M.check_printable(div, place)
  local is_output = div.classes:includes("cell-output-display") and not div.classes:includes("cell-output-markdown")
  if not ((is_output or is_fallback(div)) and #div.content == 1 and is_unprintable(div.content[1], is_fallback(div))) then return end
  local start = div.content[1].text:match("[^\n]*"):sub(1, 60)
  shared.fail(("%s: a cell's output (%s) is HTML that the PDF and Word cannot show. End the cell in a table, a "
    .. "figure or Markdown, or put it between ::: {.html-only} and :::."):format(place, start))
end

return M
