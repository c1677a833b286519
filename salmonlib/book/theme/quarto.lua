-- Quarto drops a block's class on the way to Typst. Keep the one that the theme styles.
function Div(div)
  if not (quarto.doc.is_format("typst") and div.classes:includes("lead")) then return nil end
  return { pandoc.RawBlock("typst", "#lead["), div, pandoc.RawBlock("typst", "]") }
end
