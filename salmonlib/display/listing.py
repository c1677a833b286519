"""A project's Python file, shown on a page."""

import re
from pathlib import Path

from salmonlib.display import escape
from salmonlib.display.page import Markdown
from salmonlib.errors import InputError
from salmonlib.rendering import rendered_root

__all__ = ["listing"]


def listing(path: Path | str) -> Markdown:
    """Show a Python file of the project, folded under its name. Only the HTML has it."""
    try:
        code = ((rendered_root() or Path()) / path).read_text(encoding="utf-8-sig").rstrip()
    except (OSError, UnicodeDecodeError) as error:
        raise InputError(f"{path} cannot be shown: {error}.") from error
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
    block = f'{fence}{{.python shortcodes="false"}}\n{code}\n{fence}'
    if not rendered_root():
        return Markdown(f"{fence}python\n{code}\n{fence}")
    opening = f'<details class="code-fold"><summary>{escape.html(str(path))}</summary>'
    parts = [f"```{{=html}}\n{opening}\n```", block, "```{=html}\n</details>\n```"]
    return Markdown("\n\n".join(['::: {.content-visible when-format="html"}', *parts, ":::"]))
