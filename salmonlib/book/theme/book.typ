// The PDF's look. Quarto and the portable engine both call these definitions.

#import "tables.typ": *

#let accent = rgb("#d55e00")

#let in-appendix = state("appendix-state", none)
#let next-part = state("next-part", none)

// "2.3" in a chapter, "B.3" in an appendix, and "3" in a chapter without a number.
#let by-chapter(n) = {
  let chapters = query(heading.where(level: 1).before(here()))
  if chapters == () or chapters.last().numbering == none { return str(n) }
  numbering(if in-appendix.get() == none { "1.1" } else { "A.1" }, counter(heading).get().first(), n)
}
#let equation-numbering(n) = "(" + by-chapter(n) + ")"
#let numbered-equation(body) = math.equation(block: true, numbering: equation-numbering, body)
#let horizontalrule = line(length: 100%, stroke: 0.4pt + muted)

// A part has no page of its own: it is named above its first chapter, and in the contents.
#let part(title) = next-part.update(title)
#let appendices(title, hide-parent: true, body) = {
  in-appendix.update(title)
  part(title)
  counter(heading).update(0)
  set heading(numbering: "A.1")
  // Quarto adds a heading that would stand alone on a page.
  show heading.where(level: 1, numbering: none): it => if it.body == [#title] { none } else { it }
  body
}

#let callout(title: [], body: [], ..ignored) = block(
  width: 100%, inset: 9pt, fill: wash, stroke: (left: 2.5pt + deep), breakable: false,
  [#text(fill: deep, weight: "bold", title) #block(above: 0.7em, body)],
)

#let lead(body) = block(below: 1.2em, text(size: 12.5pt, fill: deep, body))

#let badge(status) = text(
  size: 0.85em, weight: "bold", tracking: 0.04em, fill: if status == "Simulated" { accent } else { deep },
  upper(status) + h(0.3em),
)
#let exhibit-note(body) = block(above: 0.7em, breakable: false, text(size: 8.5pt, fill: muted, body))

#let title-page(front) = page(fill: deep, header: none, footer: none, margin: 1.1in, {
  set text(fill: white, hyphenate: false)
  v(28%)
  text(size: 38pt, weight: "bold", par(leading: 0.4em, spacing: 0.6em, front.title))
  line(length: 1.4in, stroke: 3pt + accent)
  text(size: 17pt, front.subtitle)
  v(1fr)
  text(size: 14pt, front.author)
})

#let contents() = {
  show outline.entry.where(level: 1): it => {
    if it.element.numbering == none and it.element.body == [Appendices] { return }
    let title = next-part.at(it.element.location())
    if title != none {
      block(above: 1.8em, sticky: true, text(size: 9pt, fill: accent, weight: "bold", tracking: 0.06em, upper(title)))
    }
    block(above: 1em, sticky: true, text(weight: "bold", fill: deep, it))
  }
  set outline.entry(fill: repeat(text(fill: muted)[.], gap: 0.4em))
  block(below: 1em, text(size: 24pt, weight: "bold", fill: deep)[Contents])
  set text(size: 10pt)
  show outline.entry.where(level: 2): it => if in-appendix.at(it.element.location()) == none { it }
  outline(title: none, depth: 2)
}

#let running-head(front) = context {
  let chapters = query(heading.where(level: 1)).filter(h => h.location().page() <= here().page())
  if chapters != () and chapters.last().location().page() != here().page() {
    text(size: 8.5pt, fill: muted)[#front.title #h(1fr) #chapters.last().body]
  }
}

#let book(body) = {
  let front = json("front.json")
  set document(title: front.title, author: front.author)
  set page(
    paper: "us-letter", margin: (x: 0.85in, y: 0.9in), numbering: "1", header-ascent: 42%,
    header: running-head(front) + continued-caption(by-chapter),
    footer: context align(center, text(size: 9pt, fill: muted, counter(page).display())),
  )
  set text(font: "Libertinus Serif", size: 11pt, fill: rgb("#1a242b"), lang: "en", region: "GB")
  set par(leading: 0.62em, spacing: 1em, justify: false)
  set heading(numbering: "1.1")
  show terms.item: it => block(breakable: false, {
    set par(spacing: 0.55em)
    set block(spacing: 0.55em)
    block(text(weight: "bold", fill: deep, it.term))
    pad(left: 1.2em, it.description)
  })
  show link: set text(fill: rgb("#00629b"))
  show raw.where(block: true): set block(width: 100%, inset: 7pt, fill: wash)
  show heading: set text(fill: deep, hyphenate: false)
  show heading: set block(above: 1.6em, below: 0.8em)
  show heading.where(level: 2): set text(size: 14pt)
  show heading.where(level: 1): it => {
    pagebreak(weak: true)
    for kind in ("fig", "tbl") { counter(figure.where(kind: "quarto-float-" + kind)).update(0) }
    counter(math.equation).update(0)
    context if next-part.get() != none {
      block(below: 1em, text(size: 9pt, fill: accent, tracking: 0.06em, upper(next-part.get())))
    }
    next-part.update(none)
    block(above: 0pt, below: 1em, text(size: 23pt, {
      if it.numbering != none { text(fill: muted, weight: "regular", counter(heading).display(it.numbering)) + h(0.5em) }
      it.body
    }))
  }

  set figure(numbering: by-chapter)
  show figure: set align(left)
  show figure: set block(breakable: true)
  show figure: it => {
    if it.caption == none { return it.body }
    block(inset: (y: 0.6em), width: 100%, breakable: it.kind != "quarto-float-fig", {
      block(sticky: true, below: 0.7em, text(size: 10pt, {
        if it.kind == "quarto-float-tbl" [#metadata((it.supplement, it.caption.body))<table-start>]
        text(weight: "bold", fill: deep)[#it.supplement~#context it.counter.display(it.numbering)]
        h(0.4em)
        it.caption.body
      }))
      it.body
      if it.kind == "quarto-float-tbl" [#metadata(none)<table-end>]
    })
  }
  // Tables written in Markdown. data-table sets its own measures.
  set table(inset: (x: 5pt, y: 3.5pt), stroke: none, fill: (x, y) => if y > 0 and calc.even(y) { wash })
  set table.hline(stroke: 0.4pt + deep)
  show table: it => if it.columns.first() == auto {
    show table.cell.where(y: 0): set text(weight: "bold", fill: deep)
    set text(size: 9pt)
    align(left, block(breakable: it.children.len() > 60, it))
  } else { it }

  title-page(front)
  contents()
  body
}
