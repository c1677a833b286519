-- Turn the executed pages into HTML bodies and one Typst body, numbered as Quarto numbers them.
-- Run by `pandoc lua`: JSON comes in on standard input and goes out on standard output.

local book = pandoc.json.decode(io.read("a"), false)
local NAMES = { fig = "Figure", tbl = "Table", eq = "Equation", sec = "Section" }
local targets, files = {}, {} -- where each label is; each page by its source file

local function fail(page, message)
  io.stderr:write(page.file, ": ", message, "\n")
  os.exit(1)
end

local function kind_of(label)
  local kind = label:match("^(%a+)%-")
  return NAMES[kind] and kind
end

local function up(page) return (page.href:gsub("[^/]+$", ""):gsub("[^/]+", "..")) end

local function quoted(text) return '"' .. text:gsub('[\\"]', "\\%0") .. '"' end

local function wrap(format, ...) -- strings are raw markup, the rest is content
  local blocks = pandoc.Blocks({})
  for _, part in ipairs({ ... }) do
    blocks:extend(type(part) == "string" and { pandoc.RawBlock(format, part) } or part)
  end
  return blocks
end

-- Reading and numbering ---------------------------------------------------------------------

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

-- What both formats do ----------------------------------------------------------------------

local function hidden(element, format)
  local function named(key)
    local value = element.attributes[key]
    return value and (value == format or format == "typst" and value == "pdf")
  end
  local applies = named("when-format") or named("unless-format") == false
  if element.classes:includes("content-visible") then return not applies end
  return element.classes:includes("content-hidden") and applies
end

local function callout(div)
  local class = div.classes:find_if(function(name) return name:match("^callout%-") end)
  if not class then return nil end
  local title = div.attributes.title or class:sub(9, 9):upper() .. class:sub(10)
  if div.content[1] and div.content[1].t == "Header" then title = div.content:remove(1).content end
  return { pandoc.Plain(title) }, class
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

-- HTML --------------------------------------------------------------------------------------

local function inline_html(inlines) return pandoc.write(pandoc.Pandoc(pandoc.Plain(inlines)), "html", { wrap_text = "none" }) end

local function to_html(page, references)
  local sections, resources = pandoc.List(), pandoc.List()
  local function address(path)
    local file, anchor = (resolved(page, path) or ""):match("^([^#]*)(.*)")
    if file == "" then return path end
    if not files[file] then resources:insert(file) end
    return up(page) .. (files[file] and files[file].href or file) .. anchor
  end
  local blocks = page.blocks:walk({
    Span = function(span)
      if hidden(span, "html") then return {} end
      local target = span.classes:includes("equation") and targets[span.identifier]
      if target then span.content:insert(pandoc.Span("(" .. target.digits .. ")", { class = "number" })) end
      return span
    end,
    Image = function(image) image.src = address(image.src) return image end,
    Link = function(link)
      local label = link.target:match("^#(.*)")
      local home = targets[label] and targets[label].page or label and label:match("^ref%-") and references
      link.target = home and home ~= page and up(page) .. home.href .. link.target or address(link.target)
      return link
    end,
    Table = function(grid) return wrap("html", '<div class="table-scroll" tabindex="0">', { grid }, "</div>") end,
    Div = function(div)
      if hidden(div, "html") then return {} end
      local title, class = callout(div)
      if title then
        div.content:insert(1, pandoc.Div(title, { class = "callout-title" }))
        return pandoc.Div(div.content, { class = "callout " .. class })
      end
      local target = targets[div.identifier]
      if not target then return nil end
      local caption = div.content:remove().content
      local opening = '<figure id="%s"><figcaption><span class="number">%s&nbsp;%s</span>'
      return wrap("html", opening:format(div.identifier, target.name, target.digits),
        { pandoc.Plain(caption) }, "</figcaption>", div.content, "</figure>")
    end,
  }):walk({
    Header = function(header)
      local digits = header.attributes.number
      if header.level == 2 then sections:insert({ id = header.identifier, title = inline_html(header.content) }) end
      if digits then header.content = { pandoc.Span(digits, { class = "number" }), pandoc.Space() } .. header.content end
      header.attributes.number = nil
      return header
    end,
  })
  return {
    body = pandoc.write(pandoc.Pandoc(blocks), "html", { html_math_method = "mathml", wrap_text = "none" }),
    title = inline_html(page.title), number = page.number or "", sections = sections, resources = resources,
  }
end

-- Typst: the same calls as Quarto makes, so that one theme serves both ------------------------

local function to_typst(page, has_references)
  local function raw(text) return pandoc.RawInline("typst", text) end
  local blocks = page.blocks:walk({
    Header = function(header)
      if not targets[header.identifier] then header.identifier = "" end
      return header
    end,
    Span = function(span)
      if hidden(span, "typst") then return {} end
      if not span.classes:includes("equation") then return nil end
      return { raw("#numbered-equation["), span.content[1], raw("]<" .. span.identifier .. ">") }
    end,
    Image = function(image) image.src = "/" .. (resolved(page, image.src) or image.src) return image end,
    Link = function(link)
      local file, anchor = (resolved(page, link.target) or ""):match("^([^#]*)#?(.*)")
      local label = link.target:match("^#(.*)") or anchor
      if targets[label] or has_references and label:match("^ref%-") then
        link.target = "#" .. label
      elseif files[file] then
        link.target = "#page-" .. files[file].index
      elseif file ~= "" or label ~= "" then
        return link.content
      end
      return link
    end,
    Div = function(div)
      if hidden(div, "typst") then return {} end
      local title = callout(div)
      if title then return wrap("typst", "#callout(title: [", title, "], body: [", div.content, "])") end
      if div.classes:includes("lead") then return wrap("typst", "#lead[", div.content, "]") end
      if div.classes:includes("landscape") then
        return wrap("typst", "#set page(flipped: true)", div.content, "#set page(flipped: false)")
      end
      local target = targets[div.identifier]
      if not target then return div.identifier == "" and div.content or nil end
      local caption = div.content:remove().content
      local closing = '], kind: "quarto-float-%s", supplement: "%s") <%s>'
      return wrap("typst", "#figure([", div.content, "], caption: [", { pandoc.Plain(caption) },
        closing:format(kind_of(div.identifier), target.name, div.identifier))
    end,
  })
  blocks:insert(2, pandoc.RawBlock("typst", "#metadata(none) <page-" .. page.index .. ">"))
  return pandoc.write(pandoc.Pandoc(blocks), "typst-citations", { wrap_text = "none" })
end

-- The whole book ----------------------------------------------------------------------------

local whole, references = pandoc.Blocks({}), nil
for index, page in ipairs(book.pages) do
  page.index, files[page.file] = index, page
  page.blocks = pandoc.read(page.text, "markdown").blocks:walk(normalise)
  page.blocks:walk({ Div = function(div) references = div.identifier == "refs" and page or references end })
  number(page)
end
for _, page in ipairs(book.pages) do
  whole:insert(pandoc.Div(page.blocks:walk({ Cite = cross_reference })))
end
local meta = { bibliography = pandoc.List(book.bibliography), ["link-citations"] = references ~= nil,
  ["suppress-bibliography"] = references == nil }
whole = pandoc.utils.citeproc(pandoc.Pandoc(whole, meta)).blocks

local result, typst, part = { pages = pandoc.List() }, pandoc.List(), ""
for index, page in ipairs(book.pages) do
  page.blocks = whole[index].content
  if page.part ~= part and page.part ~= "" then
    typst:insert((page.appendix and "#show: appendices.with(%s)" or "#part(%s)"):format(quoted(page.part)))
  end
  part = page.part
  result.pages:insert(to_html(page, references))
  typst:insert(to_typst(page, references ~= nil))
end
result.typst = table.concat(typst, "\n\n")
io.write(pandoc.json.encode(result))
