-- What the PDF and the Word file have in common: no talk of downloads, and landscape pages.

local shared = require("shared")
local M = {}

-- Words ---------------------------------------------------------------------------------------

-- The chapters of release 0.1 say these without marking them .html-only.
local UNMARKED = {
  " The download adds %S+ intervals%.",
  " The downloads are in single fish%.",
  " The downloads hold every brood since the record began, in single fish%.",
  ", which the download spells out",
  ", though not of the download",
}

local function is_space(inline) return inline and (inline.t == "Space" or inline.t == "SoftBreak") end

local function letters(inline) return inline.t == "Str" and inline.text or is_space(inline) and " " or "?" end

local function without(inlines, pattern)
  local first, last = table.concat(inlines:map(letters)):find(pattern)
  if not first then return inlines end
  local kept, before = pandoc.Inlines({}), 0
  for _, inline in ipairs(inlines) do
    local text = letters(inline)
    local rest = text:sub(1, math.max(first - before - 1, 0)) .. text:sub(math.max(last - before, 0) + 1)
    if rest ~= "" then kept:insert(rest == text and inline or pandoc.Str(rest)) end
    before = before + #text
  end
  return kept
end

local function for_print(paragraph)
  if not pandoc.utils.stringify(paragraph):find("download", 1, true) then return nil end
  for _, pattern in ipairs(UNMARKED) do paragraph.content = without(paragraph.content, pattern) end
  return paragraph
end

local function single_spaces(inlines)
  for i = #inlines, 2, -1 do
    if is_space(inlines[i]) and is_space(inlines[i - 1]) then inlines:remove(i) end
  end
  return inlines
end

-- A filter that drops the words meant for the HTML.
function M.words(format)
  return {
    Span = function(span) return span.classes:includes("html-only") and {} or nil end,
    Inlines = format == "docx" and single_spaces or nil, -- Typst joins spaces itself
    Para = for_print,
    Plain = for_print,
  }
end

-- Landscape pages -----------------------------------------------------------------------------

local TURNS = {
  typst = { "typst", "#set page(flipped: true)", "#set page(flipped: false)" },
  docx = { "openxml", "<?salmonlib landscape?>", "<?salmonlib portrait?>" },
}

local function is_float(div) return div.identifier:match("^tbl%-") or div.identifier:match("^fig%-") end

local function is_wrapper(div) -- such as a cell and its outputs, which print as their content
  return not div.classes:find_if(function(name) return not name:match("^cell") end) and not div.attributes.layout
    and not div.attributes["layout-ncol"]
end

local function is_wide(block)
  if block.t ~= "Div" then return shared.is_html(block) and block.text:find('" data-wide>', 1, true) ~= nil end
  return block.classes:includes("landscape")
    or (is_float(block) or is_wrapper(block)) and block.content:find_if(is_wide) ~= nil
end

local function is_blank(block)
  if block.t == "Div" then return not block.content:find_if(function(inner) return not is_blank(inner) end) end
  return shared.is_html(block) and block.text:match("^<!%-%-%s*%-%->%s*$") ~= nil
end

-- List the blocks as { block, wide }, opening the Divs that only hold something wide.
local function laid_out(blocks, format, forced, into)
  local after_wide = false
  for _, block in ipairs(blocks) do
    local wide = is_wide(block)
    if block.t == "Div" and wide and not is_float(block) then
      laid_out(block.content, format, forced or block.classes:includes("landscape"), into)
    elseif not is_blank(block) then
      if block.t == "Div" and (block.classes:includes("content-visible") or block.classes:includes("content-hidden")) then
        block.content = M.landscapes(block.content, format)
      end
      -- A table without a label is several blocks: its HTML, its Typst and its note.
      local follows = block.t == "RawBlock" and block.format == "typst" or block.t == "Div" and block.classes:includes("exhibit-note")
      after_wide = wide and block.t == "RawBlock" or after_wide and follows
      into:insert({ block = block, wide = forced or wide or after_wide })
    end
  end
  return into
end

-- Turn the page once for each run of wide tables and .landscape blocks, with the headings above it.
function M.landscapes(blocks, format)
  local raw, open, close = table.unpack(TURNS[format])
  local items = laid_out(blocks, format, false, pandoc.List())
  for i = #items - 1, 1, -1 do
    local block = items[i].block
    items[i].wide = items[i].wide or items[i + 1].wide and block.t == "Header" and block.level > 1
  end
  local result, turned = pandoc.Blocks({}), false
  for _, item in ipairs(items) do
    if (item.wide or false) ~= turned then
      turned = not turned
      result:insert(pandoc.RawBlock(raw, turned and open or close))
    end
    result:insert(item.block)
  end
  if turned then result:insert(pandoc.RawBlock(raw, close)) end
  return result
end

-- Typst ---------------------------------------------------------------------------------------

-- Call the theme's function of the same name for a Div that it styles.
function M.typst_styled(div)
  local class = div.classes:find("lead") or div.classes:find("exhibit-note")
  return class and shared.wrap("typst", "#" .. class .. "[", div.content, "]")
end

local MOST_CELLS = 20000 -- about 300 MB of Typst's memory

-- Return the Typst that starts a book. One with very many cells sets its long tables the light way.
function M.typst_opening(blocks)
  local cells = 0
  pandoc.Blocks(blocks):walk({
    RawBlock = function(raw) cells = cells + (raw.format == "typst" and select(2, raw.text:gsub('",', "")) or 0) end,
  })
  return cells > MOST_CELLS and "#let data-table = data-table.with(light: true)" or ""
end

return M
