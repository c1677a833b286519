-- The book's parts in Word's styles. salmonlib.book.word completes the file that Pandoc then writes.

local shared = require("shared")
local M = {}

local STYLES = { lead = "Lead", ["exhibit-note"] = "Exhibit Note", lacking = "Lacking" }
local SEQUENCE = '<w:fldSimple w:instr="SEQ %s \\* ARABIC \\r %s"><w:r><w:rPr><w:rStyle w:val="CaptionNumber"/></w:rPr>'
  .. "<w:t>%s</w:t></w:r></w:fldSimple>"

-- Pandoc gives its own style to a line that is not a paragraph, which is right only in a table.
local function paragraphs(blocks)
  return pandoc.Blocks(blocks):walk({
    traverse = "topdown",
    Table = function(grid) return grid, false end,
    Plain = function(plain) return pandoc.Para(plain.content), false end,
  })
end

function M.styled(name, blocks) return pandoc.Div(paragraphs(blocks), { ["custom-style"] = name }) end

-- A numbered table or figure under its caption. The field lets Word make a list of them.
function M.float(label, name, digits, caption, content)
  local chapter, count = digits:match("^(.-)(%d+)$")
  local number = pandoc.Span({
    pandoc.Span(name .. "\u{a0}" .. chapter, { ["custom-style"] = "Caption Number" }),
    pandoc.RawInline("openxml", SEQUENCE:format(name:match("%a+") or "Exhibit", count, count)),
  }, { id = label })
  local line = pandoc.Para({ number, pandoc.Str("\u{2002}") } .. caption)
  return { M.styled(label:match("^tbl%-") and "Table Caption" or "Image Caption", line) } .. paragraphs(content)
end

-- A Div that has a style of its own, or nothing.
function M.div(div)
  local title = shared.callout(div)
  if title then
    return pandoc.Div({ M.styled("Callout Title", pandoc.Para(title)), M.styled("Callout", div.content) }, { id = div.identifier })
  end
  local class = div.classes:find_if(function(name) return STYLES[name] end)
  return class and M.styled(STYLES[class], div.content)
end

-- One of the book's tables travels as its HTML, until the width of its page is known.
function M.table(raw)
  if not (shared.is_html(raw) and raw.text:find('<table class="data"', 1, true)) then return nil end
  return pandoc.RawBlock("openxml", "<?salmonlib table " .. raw.text .. "?>")
end

-- Turn <span class="status">Name</span>, an exhibit's badge, into a styled word.
function M.badge(raw)
  local status, name = raw.text:match('^<span class="status (%a+)">([%a ]+)</span>$')
  return name and pandoc.Span(name, { ["custom-style"] = status == "simulated" and "Status Simulated" or "Status" })
end

-- Keep an equation's number clear of it: LibreOffice drops a space in a formula, but not in its text.
function M.equation(math)
  math.text = math.text:gsub("\\qquad%(([%w.]+)%)%s*$", "\\text{" .. ("\u{a0}"):rep(8) .. "(%1)}")
  return math
end

-- Older versions of Word show no SVG, so each becomes a PNG. Paths start at the working folder.
function M.pictures(blocks)
  local drawings, pictures = pandoc.List(), {}
  blocks:walk({ Image = function(image) if image.src:lower():match("%.svg$") then drawings:insert(image.src) end end })
  for i, picture in ipairs(shared.ask("pictures", drawings)) do pictures[drawings[i]] = picture end
  return blocks:walk({
    Image = function(image)
      image.src = pictures[image.src] or image.src
      image.caption = image.attributes["fig-alt"] or image.caption
      return image
    end,
    Para = function(para)
      return #para.content == 1 and para.content[1].t == "Image" and M.styled("Figure", para) or nil
    end,
  })
end

return M
