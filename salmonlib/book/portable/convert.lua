-- Turn the executed pages into HTML bodies and, if they are wanted, one Typst body and a Word file.
-- Run by `pandoc lua`: JSON comes in on standard input and goes out on standard output.

local here = pandoc.path.directory(arg[0])
package.path = ("%s/?.lua;%s/../filters/?.lua"):format(here, here)
local numbering, outputs = require("numbering"), require("outputs")
local to_html, to_print = require("to_html"), require("to_print")

local book = pandoc.json.decode(io.read("a"), false)
require("shared").python = book.python

local whole, references = pandoc.Blocks({}), nil
for index, page in ipairs(book.pages) do
  page.index, numbering.files[page.file] = index, page
  page.blocks = pandoc.read(page.text, "markdown").blocks:walk(numbering.normalise)
  if page.text:find("html-fallback", 1, true) then page.blocks = outputs.house_tables(page.blocks) end
  page.blocks:walk({ Div = function(div) references = div.identifier == "refs" and page or references end })
  numbering.number(page)
end
for _, page in ipairs(book.pages) do
  whole:insert(pandoc.Div(page.blocks:walk({ Cite = numbering.cross_reference })))
end
local meta = { bibliography = pandoc.List(book.bibliography), ["link-citations"] = references ~= nil,
  ["suppress-bibliography"] = references == nil }
whole = pandoc.utils.citeproc(pandoc.Pandoc(whole, meta)).blocks

local result = { pages = pandoc.List() }
for index, page in ipairs(book.pages) do
  page.blocks = whole[index].content
  result.pages:insert(to_html(page, references))
end
if book.pdf then result.typst = to_print.typst(book.pages) end
if book.docx then to_print.docx(book.pages, book.docx) end
io.write(pandoc.json.encode(result))
