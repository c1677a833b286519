-- Write the pages as Typst, with the same calls as Quarto makes, or as a Word file.

local shared, numbering = require("shared"), require("numbering")
local outputs, printed, word = require("outputs"), require("printed"), require("word")
local wrap, targets, files, resolved = shared.wrap, numbering.targets, numbering.files, numbering.resolved
local M = {}

local anchors -- how often each id occurs: one that chapters share can be no link's target

local function drop_hidden(pages, format)
  local function shown(element) return shared.hidden(element, format) and {} or nil end
  local function count(element)
    if element.identifier ~= "" then anchors[element.identifier] = (anchors[element.identifier] or 0) + 1 end
  end
  anchors = {}
  for _, page in ipairs(pages) do
    page.shown = page.blocks:walk({ Div = shown, Span = shown })
    page.shown:walk({ Header = count, Div = count, Span = count })
  end
end

-- A page for print. Its links lead within the one file, or are dropped.
local function printable(page, format)
  local blocks = page.shown:walk({
    Header = function(header)
      if anchors[header.identifier] ~= 1 then header.identifier = "" end
      return header
    end,
    Image = function(image)
      image.src = (format == "typst" and "/" or "") .. (resolved(page, image.src) or image.src)
      return image
    end,
    Link = function(link)
      local file, anchor = (resolved(page, link.target) or ""):match("^([^#]*)#?(.*)")
      local label = link.target:match("^#(.*)") or anchor
      if anchors[label] == 1 then
        link.target = "#" .. label
      elseif files[file] then
        link.target = "#page-" .. files[file].index
      elseif file ~= "" or label ~= "" then
        return link.content
      end
      return link
    end,
    Div = function(div) outputs.check_printable(div, page.file) end,
  })
  return printed.landscapes(blocks:walk(printed.words(format)), format)
end

local function starts_part(pages, index)
  return pages[index].part ~= "" and pages[index].part ~= (pages[index - 1] or {}).part
end

local function raw(text) return pandoc.RawInline("typst", text) end

local for_typst = {
  Span = function(span)
    if not span.classes:includes("equation") then return nil end
    return { raw("#numbered-equation["), span.content[1], raw("]<" .. span.identifier .. ">") }
  end,
  Div = function(div)
    local title, target = shared.callout(div), targets[div.identifier]
    if title then return wrap("typst", "#callout(title: [", { pandoc.Plain(title) }, "], body: [", div.content, "])") end
    if not target then return printed.typst_styled(div) or div.identifier == "" and div.content or nil end
    local caption = div.content:remove().content
    local closing = '], kind: "quarto-float-%s", supplement: "%s") <%s>'
    return wrap("typst", "#figure([", div.content, "], caption: [", { pandoc.Plain(caption) },
      closing:format(numbering.kind_of(div.identifier), target.name, div.identifier))
  end,
}

function M.typst(pages)
  drop_hidden(pages, "typst")
  local texts = pandoc.List({ printed.typst_opening(pandoc.List(pages):map(function(page) return pandoc.Div(page.shown) end)) })
  for index, page in ipairs(pages) do
    if starts_part(pages, index) then
      local name = page.part:gsub('[\\"]', "\\%0")
      texts:insert((page.appendix and '#show: appendices.with("%s")' or '#part("%s")'):format(name))
    end
    local blocks = printable(page, "typst"):walk(for_typst)
    blocks:insert(2, pandoc.RawBlock("typst", "#metadata(none) <page-" .. index .. ">"))
    texts:insert(pandoc.write(pandoc.Pandoc(blocks), "typst-citations", { wrap_text = "none" }))
  end
  return table.concat(texts, "\n\n")
end

local function for_word(page)
  return {
    RawBlock = word.table,
    RawInline = word.badge,
    Header = function(header)
      local digits, chapter = header.attributes.number, page.appendix and "Appendix %s — " or "%s. "
      if digits then header.content = pandoc.Inlines((header.level == 1 and chapter or "%s "):format(digits)) .. header.content end
      if header.level == 1 then header.content:insert(pandoc.Span({}, { id = "page-" .. page.index })) end
      return header
    end,
    Span = function(span)
      if not span.classes:includes("equation") then return nil end
      span.content[1].text = ("%s \\qquad(%s)"):format(span.content[1].text, targets[span.identifier].digits)
      span.content[1] = word.equation(span.content[1])
      return span
    end,
    Div = function(div)
      local target = targets[div.identifier]
      if not target then return word.div(div) end
      local caption = div.content:remove().content
      return word.float(div.identifier, target.name, target.digits, caption, div.content)
    end,
  }
end

-- `settings` has the title page's words as `front`, and the paths `reference` and `target`.
function M.docx(pages, settings)
  drop_hidden(pages, "docx")
  local blocks, meta = pandoc.Blocks({}), {}
  for index, page in ipairs(pages) do
    if starts_part(pages, index) then blocks:insert(word.styled("Part", pandoc.Para(page.part))) end
    blocks:extend(printable(page, "docx"):walk(for_word(page)))
  end
  for key, text in pairs(settings.front) do meta[key] = text ~= "" and pandoc.Inlines(text) or nil end
  local options = { reference_doc = settings.reference, table_of_contents = true }
  local file = assert(io.open(settings.target, "wb"))
  assert(file:write(pandoc.write(pandoc.Pandoc(word.pictures(blocks), meta), "docx", options)))
  assert(file:close())
end

return M
