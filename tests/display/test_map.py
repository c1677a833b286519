import numpy as np
import pytest

from salmonlib.display import figures
from salmonlib.display.map import Extent, Place, draw_map
from salmonlib.errors import InputError

BAY = Extent(-162, -154, 57, 60.5)


def test_land_sea_and_lake_are_where_they_should_be():
    land, lakes = draw_map(BAY).axes[0].collections[:2]

    def covers(shapes, position):
        return any(path.contains_point(position) for path in shapes.get_paths())

    assert covers(land, (-156.66, 58.68))  # King Salmon
    assert not covers(land, (-159.5, 57.8))  # the middle of the bay
    assert covers(lakes, (-155.3, 59.5))  # Iliamna Lake
    assert not covers(lakes, (-156.66, 58.68))


def test_the_scale_bar_is_true_by_great_circle():
    panel = draw_map(BAY).axes[0]
    (west, east), (latitude, _) = np.radians(panel.lines[-1].get_data())
    km = 2 * 6371 * np.arcsin(np.cos(latitude) * np.sin((east - west) / 2))
    assert km == pytest.approx(float(panel.texts[-1].get_text().split()[0]), rel=0.005)


def test_a_wide_map_makes_a_small_file():
    places = [Place("Yukon", -155, 65, "river", course=[(-155, 65), (-154, 65)])]
    picture = figures.picture(lambda: draw_map(Extent(-170, -135, 57, 68), places))
    assert len(picture) < 700_000


@pytest.mark.parametrize("edges", [(-150, -160, 57, 60), (170, 200, 50, 60), (-160, -150, 60, 57)])
def test_impossible_extents_are_refused(edges):
    with pytest.raises(InputError, match="west to east"):
        draw_map(Extent(*edges))
