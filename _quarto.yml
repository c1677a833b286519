project:
  type: book
  execute-dir: project
  pre-render: chapters/_hooks.py before
  post-render: chapters/_hooks.py after

# Written by the pre-render step: the title and author from report.toml, and the theme.
metadata-files:
  - _generated/metadata.yml

book:
  downloads: [pdf]
  page-navigation: true
  chapters:
    - index.qmd
    - chapters/outlook.qmd
    - part: "The five reports"
      chapters:
        - chapters/ossiander1967.qmd
        - chapters/rogers1977.qmd
        - chapters/mueller2011.qmd
        - chapters/cunningham2012.qmd
        - chapters/ruggerone2016.qmd
        - chapters/ruggerone2016-productivity.qmd
  appendices:
    - chapters/outlook-tables.qmd
    - chapters/ossiander1967-tables.qmd
    - chapters/rogers1977-tables.qmd
    - chapters/mueller2011-tables.qmd
    - chapters/cunningham2012-tables.qmd
    - chapters/ruggerone2016-tables.qmd
    - chapters/ledger.qmd
    - chapters/glossary.qmd
    - chapters/api.qmd
    - chapters/references.qmd

bibliography:
  - references.bib

# Code is shown only in the HTML, where each cell's is folded under "Code".
execute:
  echo: false

format:
  html:
    echo: true
    code-fold: true
    html-math-method: mathml
    toc-depth: 2
  typst:
    citeproc: true
