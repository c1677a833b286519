"""The thesis's map."""

from functools import partial

from salmonlib.display.exhibit import Exhibit, source_name
from salmonlib.display.map import Extent, Place, draw_map
from salmonlib.display.plot import Plot
from salmonlib.sources.mueller2011.data import SOURCE
from salmonlib.sources.reprints import find

__all__ = ["show"]

_EXTENT = Extent(-161.6, -153.8, 57.1, 60.2)
# Positions are approximate, and the courses join each lake to its river mouth.
_PLACES = (
    Place("Togiak", -160.5, 58.92, "district", (-12, -11)),
    Place("Nushagak", -158.6, 58.68, "district", (1, -20)),
    Place("Naknek-\nKvichak", -157.3, 58.69, "district", (-2, 20)),
    Place("Egegik", -157.6, 58.22, "district", (-11, 0)),
    Place("Ugashik", -157.78, 57.6, "district", (-11, 0)),
    Place("Togiak", -160.3, 59.42, "river", course=[(-159.7, 59.53), (-160.33, 59.07)]),
    Place("Igushik", -159.5, 59.2, "river", course=[(-159.17, 59.06), (-158.88, 58.73)]),
    Place("Wood", -158.2, 59.3, "river"),
    Place("Nushagak", -156.55, 59.62, "river"),
    Place("Kvichak", -156.45, 59.35, "river", course=[(-156.78, 59.15), (-156.87, 59.04)]),
    Place(
        "Alagnak", -156.1, 58.96, "river", course=[(-155.6, 59.02), (-156.2, 59.1), (-156.87, 59)]
    ),
    Place("Naknek", -155.85, 58.37, "river"),
    Place("Egegik", -156.6, 58.19, "river", course=[(-157.14, 58.16), (-157.2, 58.21)]),
    Place("Ugashik", -156.95, 57.35, "river", course=[(-157.39, 57.56), (-157.41, 57.5)]),
    Place("King Salmon", -156.66, 58.68, "site", (0, -11)),
    Place("Iliamna Lake", -155.2, 59.53, "water"),
    Place("Bristol Bay", -160.0, 57.85, "water"),
    Place("Shelikof\nStrait", -155.15, 57.6, "water"),
)


def show(label: str) -> Exhibit:
    """Return the map, "fig-mueller-map", which is the one exhibit that no model makes.

    >>> show("fig-mueller-map").source
    'Mueller 2011, Figure 1.'
    """
    return find(label, {"fig-mueller-map": _bristol_bay})


def _bristol_bay() -> Plot:
    alt = "Map of Bristol Bay: nine rivers flow from their lakes into five fishing districts."
    note = (
        "Shorelines are from GSHHG. Discs mark the districts, not their boundaries, and the "
        "Togiak, Igushik and Alagnak rivers are schematic."
    )
    plot = Plot(partial(draw_map, _EXTENT, _PLACES), alt, note=note)
    return plot.cite(source_name(SOURCE), "Figure 1", status="drawn")
