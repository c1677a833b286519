import pytest

from salmonlib import InputError
from salmonlib.book.checks import check_chapters
from salmonlib.book.outline import Page
from salmonlib.book.portable.syntax import Code, split


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{{< include x.qmd >}}", "a shortcode"),
        ("::: {.panel-tabset}\n:::", r"\.panel-tabset"),
        ("::: {layout-ncol=2}\n:::", "layout-ncol"),
        ("```{r}\n1\n```", r"a \{r\} block"),
        ("```{mermaid}\nx\n```", "mermaid"),
        ("```{python}\n#| fig-subcap: [a, b]\n```", "fig-subcap"),
        ("```{python}\n#| fig-cap: a: b\n```", "not valid YAML"),
        ("See @thm-main.", "this kind of reference"),
        ("\\newpage", "raw LaTeX"),
        ("```{python}\n1", "never closed"),
        ("::: {.landscape}\ntext", "never closed"),
    ],
)
def test_syntax_outside_the_subset_is_named_by_file_and_line(text, message):
    with pytest.raises(InputError, match=rf"a\.qmd:3: .*{message}"):
        list(split(Page("a.qmd", f"# Title\n\n{text}\n")))


def test_quoted_syntax_is_only_text():
    text = "# T\n\n````markdown\n```{r}\n{{< x >}}\n```\n````\nUse `@thm-a`.\n"
    assert "".join(split(Page("a.qmd", text))) == text


def test_cells_and_inline_code_keep_their_order_and_lines():
    text = "# T\n```{python}\n#| label: fig-a\nx = 1\n```\nIt is `{python} x`.\n"
    codes = [piece for piece in split(Page("a.qmd", text)) if isinstance(piece, Code)]
    assert codes == [Code("x = 1\n", "a.qmd:2", {"label": "fig-a"}), Code("x", "a.qmd:6")]


@pytest.mark.parametrize(
    ("text", "message"), [("[^1]: Again.", "also in a.qmd"), ("@fig-a [@rogers1977]", "dropped")]
)
def test_what_quarto_would_get_wrong_is_refused(text, message):
    with pytest.raises(InputError, match=rf"b\.qmd:2: .*{message}"):
        check_chapters([Page("a.qmd", "# A\n[^1]: Note."), Page("b.qmd", f"# B\n{text}")])
