"""Give a study's exhibits their notes and alt text, which are kept apart from the wiring."""

from collections.abc import Mapping
from dataclasses import replace

from salmonlib.compat.study import Exhibit, Study
from salmonlib.display.plot import Plot

__all__ = ["worded"]


def worded(study: Study, notes: Mapping[str, str], alts: Mapping[str, str]) -> Study:
    """Both mappings are by label. Every figure needs its alt text."""

    def reworded(exhibit: Exhibit) -> Exhibit:
        content, label = exhibit.content, exhibit.label
        if isinstance(content, Plot):
            content = content.described(alts[label])
        return replace(exhibit, content=content, note=notes.get(label, exhibit.note))

    return replace(study, exhibits=[reworded(exhibit) for exhibit in study.exhibits])
