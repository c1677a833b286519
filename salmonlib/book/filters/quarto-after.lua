-- Quarto runs this once it has numbered the tables and figures.

local shared, printed, word = require("shared"), require("printed"), require("word")
shared.python = require("python")

local format = quarto.doc.is_format("typst") and "typst" or quarto.doc.is_format("docx") and "docx"
if not format then return {} end

-- Quarto leaves a link to a later chapter pointing at its source file.
local chapters = {}

local function note_chapter(header)
  local file = (quarto.doc.file_metadata().file or {}).bookItemFile
  if file and header.level == 1 then chapters[pandoc.path.filename(file)] = header.identifier end
end

local function link_chapter(link)
  local id = not link.target:find(":") and chapters[pandoc.path.filename(link.target)]
  if id then link.target = "#" .. id return link end
end

local filters = pandoc.List({
  printed.words(format),
  quarto.utils.combineFilters({ quarto.utils.file_metadata_filter(), { Header = note_chapter } }),
  { Link = link_chapter },
})
if format == "typst" then return filters end

-- Quarto would nest each in a one-cell table, where a long table cannot repeat its header.
local function float(node)
  if node.parent_id or node.has_subfloats or node.attributes.layout or node.attributes["layout-ncol"] then return nil end
  local caption, content = quarto.utils.as_inlines(node.caption_long or {}):clone(), quarto.utils.as_blocks(node.content)
  node.caption_long = pandoc.Plain({})
  quarto.doc.crossref.decorate_caption_with_crossref(node)
  local name, digits = pandoc.utils.stringify(node.caption_long):match("^(.-)\u{a0}([%w.]*%d)")
  if not name then return { word.styled("Image Caption", pandoc.Para(caption)), word.styled("Figure", content) } end
  return word.float(node.identifier, name, digits, caption, content)
end

-- A part is named above its first chapter. Quarto would leave it out.
local function part(div)
  return div.classes:includes("quarto-book-part") and div.content:walk({
    Header = function(header) return header.level == 1 and word.styled("Part", pandoc.Para(header.content)) or nil end,
  }) or nil
end

return filters .. {
  { FloatRefTarget = float, Div = part, Math = word.equation },
  { Pandoc = function(document) return pandoc.Pandoc(word.pictures(document.blocks), document.meta) end },
}
