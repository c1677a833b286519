-- Quarto runs this on the chapters as they are written, before it looks for tables and figures.

local shared, outputs = require("shared"), require("outputs")
local printed, word = require("printed"), require("word")
shared.python = require("python")

local format = quarto.doc.is_format("typst") and "typst" or quarto.doc.is_format("docx") and "docx"

local function printable(blocks)
  local heading = ""
  return blocks:walk({
    traverse = "topdown",
    Header = function(header) heading = pandoc.utils.stringify(header) end,
    Div = function(div)
      if div.classes:includes("html-only") then return {} end
      if shared.hidden(div, format) then return div, false end -- Quarto has the last word on these
      outputs.check_printable(div, "Under the heading “" .. heading .. "”")
      if div.attributes["tbl-cap"] and not div.identifier:match("^tbl%-") then -- Quarto would drop it
        div.content:insert(1, pandoc.Para(pandoc.Strong(quarto.utils.string_to_inlines(div.attributes["tbl-cap"]))))
        div.attributes["tbl-cap"] = nil
        return div
      end
    end,
  })
end

function Pandoc(document)
  local blocks = outputs.house_tables(document.blocks)
  if format then
    local styles = { Div = word.div, RawBlock = word.table, RawInline = word.badge }
    blocks = printed.landscapes(printable(blocks), format):walk(format == "docx" and styles or { Div = printed.typst_styled })
  end
  if format == "typst" then blocks:insert(1, pandoc.RawBlock(format, printed.typst_opening(blocks))) end
  document.blocks = blocks
  return document
end
