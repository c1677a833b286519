import tomllib

import pytest

from salmonlib.errors import InputError
from salmonlib.sources.bristol_bay.settings import Settings


def test_the_books_own_settings_are_valid(bundled_project):
    settings = Settings.read(bundled_project.section("outlook"))
    assert settings.goals["Kvichak"] == (2e6, 1e7)
    assert set(settings.weights) == {2, 3}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("goal = {}", "Did you mean goals"),
        ("offshore_share = 2.4", "0.02 for 2%"),
        ("offshore_share = true", "offshore_share"),
        ('scored_from = "2005"', "without quotes"),
        ("goals = 3", r"\[outlook.goals\]"),
        ("goals.Kvichack = [2000, 3000]", "Did you mean Kvichak"),
        ("goals.Wood = [700, 1800]", "single fish"),
        ("goals.Wood = [1_800_000, 700_000]", "lower goal and then the upper"),
        ("goals.Wood = [700_000, inf]", "Wood"),
        ('weights."1.2" = 4.9', "winters at sea"),
        ("weights.2 = 0", "pounds"),
        ('districts.West = "Wood"', "West must be a list of names"),
        ('districts.West = ["Wood"]', "Igushik 0 times"),
        ("published.UW = 5", "outlook.published.UW"),
        ("published.UW.2027 = 41.5", "single fish"),
        ("published.UW.next = 41_500_000", "as a year"),
    ],
)
def test_a_bad_setting_is_named_with_its_remedy(text, message):
    with pytest.raises(InputError, match=rf"report\.toml, \[outlook.*{message}"):
        Settings.read(tomllib.loads(text))
