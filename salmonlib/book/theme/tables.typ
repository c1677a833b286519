// The PDF's tables.

#let deep = rgb("#123c56")
#let muted = rgb("#56656f")
#let wash = rgb("#f3f6f8")

#let table-title(name) = block(sticky: true, below: 0.6em, text(size: 9pt, weight: "bold", fill: deep, name))

// Set the rows as the lines of one paragraph, which looks the same as cells do. Typst needs
// about 15 kB for every cell, too much in a book of hundreds of tables. `edges` are where each
// column's text may start and end. Give none if a cell must wrap, or is written from right to left.
#let as-lines(rows, bold, align, edges, size, width) = {
  let (digit, reversed) = (regex("[1-9]"), regex("[\\p{Hebrew}\\p{Arabic}]"))
  let style = text.with(size: size, number-width: "tabular")
  let band = box(width: 0pt, fill: wash, outset: (right: width, top: measure(style("0")).height + 0.36em, bottom: 0.36em))
  let known = (regular: (:), bold: (:)) // digits are all as wide as 0, so few texts need measuring
  let pieces = ()
  for (i, row) in rows.enumerate() {
    if row.join().contains(reversed) { return none }
    let (at, weight) = (0pt, if i in bold { "bold" } else { "regular" })
    if i > 0 { pieces.push(linebreak()) }
    if calc.odd(i) { pieces.push(band) }
    for (cell, side, (first, last)) in row.zip(align, edges) {
      let shape = cell.replace(digit, "0")
      if shape not in known.at(weight) { known.at(weight).insert(shape, measure(style(weight: weight, shape)).width) }
      let own = known.at(weight).at(shape)
      if own > last - first + 0.2 * size or cell != cell.trim() { return none }
      let start = if side == left { first } else { last - own }
      pieces += (h(start - at), if i in bold { strong(cell) } else { cell })
      at = start + own
    }
  }
  set par(leading: 0.72em)
  pieces.join()
}

// Fit a table to the page. `widths` holds each column's narrowest and natural width in em:
// columns narrow first, then the type shrinks, so that nothing is ever cut off.
// `spans` are the rows of headers above `header`. `light` saves memory: see as-lines.
#let data-table(widths: (), align: (), spans: (), header: (), bold: (), rows: (), light: false) = block(
  sticky: rows.len() <= 30, breakable: rows.len() > 30 or widths.any(w => w.at(1) > 40),
  layout(page => {
    let gaps = 0.7 * widths.len()
    let (least, most) = (0, 1).map(i => widths.map(w => w.at(i)).sum() + gaps)
    let size = calc.min(9pt, page.width / least, calc.max(8pt, page.width / most))
    let room = page.width / size
    let share = if most <= room or most == least { 1 } else { (room - least) / (most - least) }
    let extra = calc.clamp((room - most) / widths.len(), 0, 1.6)
    let columns = widths.map(((low, high)) => (low + share * (high - low) + 0.7 + extra) * size)
    // Keep a column of text clear of the figures on its left.
    let insets = range(widths.len()).map(x => {
      let shift = if x > 0 and align.at(x) == left and align.at(x - 1) == right { 0.3 } else { 0 }
      (left: (0.3 + extra / 2 + shift) * size, right: (0.3 + extra / 2 - shift) * size, y: 0.36em)
    })
    let edges = insets.enumerate().map(((x, inset)) => {
      let start = columns.slice(0, x).sum(default: 0pt)
      (start + inset.left, start + columns.at(x) - inset.right)
    })
    let lines = if light and rows.len() > 12 { as-lines(rows, bold, align, edges, size, columns.sum()) }
    let heads = spans.len() + int(header != ())
    let head(name) = text(weight: "bold", fill: deep, name)
    set text(size: size, hyphenate: false, number-width: "tabular")
    set par(leading: 0.45em)
    table(
      columns: columns,
      align: (x, y) => align.at(x) + if y < heads { bottom } else { top },
      inset: insets,
      fill: (x, y) => if y >= heads and calc.odd(y - heads) { wash },
      stroke: none,
      ..if heads == 0 { (table.hline(stroke: 0.9pt + deep),) } else {
        (table.header(
          table.hline(stroke: 0.9pt + deep),
          ..spans.join(default: ()).map(((name, n)) => table.cell(
            colspan: n, align: center + bottom, inset: (x: 0.3em, top: 0.36em, bottom: 0pt),
            if name != "" { block(width: 100%, inset: (bottom: 0.36em), stroke: (bottom: 0.3pt + muted), head(name)) },
          )),
          ..header.map(head),
          table.hline(stroke: 0.4pt + deep),
        ),)
      },
      ..if lines != none { (table.cell(colspan: columns.len(), align: left, inset: (x: 0pt, y: 0.36em), lines),) } else {
        rows.enumerate().map(((i, row)) => if i in bold { row.map(strong) } else { row }).flatten()
      },
      table.hline(stroke: 0.4pt + deep),
    )
  }),
)

// A caption's words and formulas, without its links, footnotes and labels.
#let words(body) = {
  if body.func() == footnote { () }
  else if body.func() == math.equation { (body,) }
  else if body.func() == smartquote { (if body.at("double", default: true) { "\"" } else { "’" },) }
  else if body.func() == [ ].func() { (" ",) }
  else if body.has("text") { body.text.split(" ").intersperse(" ") }
  else if body.has("children") { body.children.map(words).flatten() }
  else { ("body", "child").filter(name => body.has(name) and body.at(name) != none).map(name => words(body.at(name))).flatten() }
}

// For a page's header: name the table that runs on to this page, with a line of its caption.
#let continued-caption(number) = context {
  let start = query(selector(<table-start>).before(here())).at(-1, default: none)
  if start == none { return }
  let end = query(selector(<table-end>).after(start.location())).at(0, default: none)
  if end == none or end.location().page() < here().page() { return }
  let (name, caption) = start.value
  let count = counter(figure.where(kind: "quarto-float-tbl")).at(start.location()).first()
  let label = text(weight: "bold", fill: deep)[#name~#number(count), continued] + h(0.4em)
  set text(size: 10pt)
  place(bottom, dy: 20pt, layout(page => {
    let (shown, cut) = (words(caption), none)
    while shown != () and measure(label + shown.join() + cut).width > page.width {
      (shown, cut) = (shown.slice(0, -1), "…")
    }
    label + shown.join() + cut
  }))
}
