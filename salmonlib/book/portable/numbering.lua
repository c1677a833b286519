-- Read the executed pages, and number their parts as Quarto numbers them.

local shared = require("shared")
local NAMES = { fig = "Figure", tbl = "Table", eq = "Equation", sec = "Section" }
local targets, files = {}, {} -- where each label is; each page by its source file

local function fail(page, message) shared.fail(page.file .. ": " .. message) end

local function kind_of(label)
  local kind = label:match("^(%a+)%-")
  return NAMES[kind] and kind
end

local function float(label, blocks, caption)
  blocks:insert(pandoc.Para(caption))
  return pandoc.Div(blocks, { id = label })
end

-- Give every labelled figure, table and equation one shape: an element that carries the label.
local normalise = {
  Image = function(image)
    image.caption = image.attributes["fig-alt"] or image.attributes.alt or {}
    image.attributes["fig-alt"], image.attributes.alt = nil, nil
    return image
  end,
  Figure = function(figure)
    if not kind_of(figure.identifier) then return nil end
    return float(figure.identifier, figure.content, pandoc.utils.blocks_to_inlines(figure.caption.long))
  end,
  Table = function(grid)
    grid.colspecs = grid.colspecs:map(function(spec) return { spec[1] } end)
    local label, caption = grid.identifier, pandoc.utils.blocks_to_inlines(grid.caption.long)
    if not kind_of(label) then return grid end
    grid.identifier, grid.caption = "", pandoc.Caption({})
    return float(label, pandoc.Blocks({ grid }), caption)
  end,
  Div = function(div) -- a callout's heading is its title, not a section
    local first = (div.classes[1] or ""):match("^callout%-") and div.content[1]
    if first and first.t == "Header" then first.classes:insert("unnumbered") return div end
  end,
  Inlines = function(inlines)
    for i = #inlines, 2, -1 do
      local label = inlines[i].t == "Str" and inlines[i].text:match("^{#(eq%-[%w_-]+)}$")
      local maths = label and (inlines[i - 1].t == "Math" and i - 1 or i - 2)
      if label and maths > 0 and inlines[maths].t == "Math" then
        inlines[maths] = pandoc.Span(inlines[maths], { id = label, class = "equation" })
        inlines:remove(i)
      end
    end
    return inlines
  end,
}

local chapters, appendices = 0, 0

local function number(page)
  local counts, sections = { fig = 0, tbl = 0, eq = 0 }, { 0, 0, 0, 0, 0 }
  local function register(label, name, digits)
    if targets[label] then fail(page, "the label " .. label .. " is also in " .. targets[label].page.file .. ".") end
    targets[label] = { page = page, name = name, digits = digits }
  end
  local function count(element)
    local kind = kind_of(element.identifier)
    if not counts[kind] then return nil end
    counts[kind] = counts[kind] + 1
    register(element.identifier, NAMES[kind], (page.number and page.number .. "." or "") .. counts[kind])
  end
  local function heading(header)
    local numbered, digits = not header.classes:includes("unnumbered"), nil
    if header.level == 1 then
      if page.title then fail(page, "a chapter has one # heading; use ## for its sections.") end
      page.title = header.content
      if numbered and page.appendix then
        appendices = appendices + 1
        page.number = string.char(64 + appendices)
      elseif numbered then
        chapters = chapters + 1
        page.number = tostring(chapters)
      end
      digits = page.number
    elseif numbered and page.number then
      sections[header.level - 1] = sections[header.level - 1] + 1
      for deeper = header.level, #sections do sections[deeper] = 0 end
      digits = page.number .. "." .. table.concat(sections, ".", 1, header.level - 1)
    end
    if kind_of(header.identifier) then
      local name = header.level > 1 and "Section" or page.appendix and "Appendix" or "Chapter"
      register(header.identifier, digits and name or pandoc.utils.stringify(header), digits)
    end
    header.attributes.number = digits
    if not digits and numbered then header.classes:insert("unnumbered") end
    return header, false
  end
  page.blocks = page.blocks:walk({ traverse = "topdown", Header = heading, Div = count, Span = count })
  if not page.title then fail(page, "a chapter must start with a # heading.") end
end

-- Replace @fig-x and its like with a link that each format then points at its own target.
local function link_to(citation)
  local target = targets[citation.id]
  if not target then return pandoc.Strong("?@" .. citation.id) end
  local name = #citation.prefix > 0 and pandoc.utils.stringify(citation.prefix) or target.name
  local text = target.digits and name .. "\u{a0}" .. target.digits or name
  if citation.mode == "SuppressAuthor" then text = target.digits or name end
  return pandoc.Link(text, "#" .. citation.id, "", { class = "xref" })
end

-- Pandoc reads "@fig-x [@source]" as one citation, so the two kinds are parted here.
local function cross_reference(cite)
  local links, sources = pandoc.Inlines({}), pandoc.List()
  for _, citation in ipairs(cite.citations) do
    if kind_of(citation.id) then
      links:extend(#links > 0 and { pandoc.Str(", "), link_to(citation) } or { link_to(citation) })
    else
      sources:insert(citation)
    end
  end
  if #links == 0 then return nil end
  return #sources == 0 and links or links .. { pandoc.Space(), pandoc.Cite({}, sources) }
end

local function resolved(page, path) -- a path as written in a page, from the project's root
  if path:match("^%a[%w+.-]*:") or path:match("^//") or path:match("^#") then return nil end
  path = path:match("^/(.*)") or page.file:gsub("[^/]+$", "") .. path
  repeat
    local shorter, changes = path:gsub("[^/.][^/]*/%.%./", "", 1)
    path = shorter
  until changes == 0
  return (path:gsub("^%./", ""):gsub("/%./", "/"))
end

return {
  targets = targets, files = files, kind_of = kind_of, resolved = resolved,
  normalise = normalise, number = number, cross_reference = cross_reference,
}
