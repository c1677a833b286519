"""The reference document, from which the Word file takes its styles, page and footer."""

from pathlib import Path

from salmonlib.book.word.archive import BODY, STYLES, named_styles, packed, style_id, unpacked

__all__ = ["REFERENCE", "reference_document", "with_our_styles"]

REFERENCE = "reference.docx"

_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_NAMESPACES = f'xmlns:w="{_SCHEMAS}/wordprocessingml/2006/main" xmlns:r="{_RELATIONS}"'
_PAGE = (  # US Letter, in twentieths of a point
    '<w:sectPr><w:footerReference w:type="default" r:id="rId3"/><w:pgSz w:w="12240" w:h="15840"/>'
    '<w:pgMar w:top="1296" w:right="1224" w:bottom="1296" w:left="1224" w:header="648"'
    ' w:footer="648" w:gutter="0"/><w:titlePg/></w:sectPr>'
)
_FOOTER = (
    '<w:p><w:pPr><w:pStyle w:val="Footer"/></w:pPr>'
    '<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple></w:p>'
)
_SETTINGS = (
    '<w:compat><w:compatSetting w:name="compatibilityMode"'
    ' w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>'
)


def reference_document(path: Path) -> bytes:
    """Return the document at a path with any styles that it lacks, or our own if there is none."""
    if not path.exists():
        return packed(_parts(_our_styles()))
    parts = unpacked(path)
    return packed({**parts, STYLES: with_our_styles(parts[STYLES].decode())})


def with_our_styles(theirs: str) -> str:
    """Add to a document's styles those of ours that it lacks."""
    known = named_styles(theirs)
    ids = set(map(style_id, known.values()))
    lacking = "".join(
        style.replace(' w:default="1"', "")
        for name, style in named_styles(_our_styles()).items()
        if name not in known and style_id(style) not in ids
    )
    return theirs.replace("</w:styles>", f"{lacking}</w:styles>")


def _our_styles() -> str:
    return Path(__file__).with_name("styles.xml").read_text(encoding="utf-8")


def _parts(styles: str) -> dict[str, str]:
    kinds = {"styles": "styles.xml", "settings": "settings.xml", "footer": "footer1.xml"}
    overrides = "".join(
        f'<Override PartName="/word/{name}" ContentType="application/'
        f'vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml"/>'
        for kind, name in {"document.main": "document.xml", **kinds}.items()
    )
    return {
        "[Content_Types].xml": (
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
            f'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>{overrides}'
            "</Types>"
        ),
        "_rels/.rels": _relationships({"officeDocument": BODY}),
        "word/_rels/document.xml.rels": _relationships(kinds),
        BODY: f"<w:document {_NAMESPACES}><w:body>{_samples(styles)}{_PAGE}</w:body></w:document>",
        STYLES: styles,
        "word/settings.xml": f"<w:settings {_NAMESPACES}>{_SETTINGS}</w:settings>",
        "word/footer1.xml": f"<w:ftr {_NAMESPACES}>{_FOOTER}</w:ftr>",
    }


def _relationships(targets: dict[str, str]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{listed}</Relationships>'


def _samples(styles: str) -> str:
    """Write a line in each paragraph style, for whoever opens the file to change them."""
    return "".join(
        f'<w:p><w:pPr><w:pStyle w:val="{style_id(style)}"/><w:pageBreakBefore w:val="0"/></w:pPr>'
        f"<w:r><w:t>{name.capitalize()}</w:t></w:r></w:p>"
        for name, style in named_styles(styles).items()
        if 'w:type="paragraph"' in style
    )
