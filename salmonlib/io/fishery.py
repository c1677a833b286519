"""Read a fishery's settings from TOML."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from salmonlib.core.ages import Age
from salmonlib.errors import InputError
from salmonlib.io.settings import (
    POSITIVE,
    TEXT,
    WHOLE,
    Rule,
    check_table,
    list_of,
    read_toml,
    table_headed,
)
from salmonlib.models.reconstruction import District, Fishery, Side, Sigmas
from salmonlib.resources import resource

__all__ = ["BRISTOL_BAY", "Layout", "read_fishery"]

BRISTOL_BAY = resource("data") / "cunningham2012" / "fishery.toml"

_TABLES = list_of(table_headed(""), "a list of tables")
_NUMBERS = dict.fromkeys(("weight", "sigma_catch", "sigma_escapement"), POSITIVE)
_SETTINGS = {
    "ages": list_of(TEXT, 'a list of ages in quotes, as in ["1.2", "1.3"]'),
    "files": table_headed("files"),
    "sides": _TABLES,
    "first_year": WHOLE,
    "availability_through": WHOLE,
    "ignore": table_headed("ignore"),
    **_NUMBERS,
}
_SIDE = {"name": TEXT} | dict.fromkeys(
    ("stocks", "districts", "sigmas", "trusted_stand_ins"), _TABLES
)
_STOCK = {"name": TEXT, "district": WHOLE, "stream": WHOLE}
_STAND_IN = {"stock": TEXT, "year": WHOLE}
_DISTRICT = {"name": TEXT, "id": WHOLE, "availability": list_of(POSITIVE, "numbers above zero")}
_SIGMAS = {
    "years": list_of(WHOLE, "a list of years"),
    "since": WHOLE,
    "catch": POSITIVE,
    "escapement": POSITIVE,
}
_CODES = Rule(lambda value: isinstance(value, list), "a list")
_NEEDED_FILES = ("catch", "escapement", "ages")
_OTHER_FILES = (
    "genetics",
    "subdistrict_catch",
    "subdistrict_ages",
    "offshore_catch",
    "other_inshore_run",
)


@dataclass(frozen=True, kw_only=True)
class Layout:
    """How the agency's files name things.

    Attributes:
        path: The settings file.
        files: The name of each kind of file that the fishery has.
        districts: District names by code.
        stocks: Stock names by ``district/stream`` code.
        ignored: District names, district codes and stream codes to pass over.
    """

    path: Path
    first_year: int
    files: Mapping[str, str]
    districts: Mapping[str, str]
    stocks: Mapping[str, str]
    ignored: frozenset[str]


def read_fishery(path: Path = BRISTOL_BAY) -> tuple[Fishery, Layout]:
    """Read and check the settings; by default those of Bristol Bay.

    >>> fishery, layout = read_fishery()
    >>> fishery.sides[0].stocks, layout.stocks["325/300"]
    (('Igushik', 'Wood', 'Nushagak'), 'Wood')
    """
    settings = read_toml(path)
    try:
        return _fishery(settings), _layout(path, settings)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _fishery(settings: dict[str, Any]) -> Fishery:
    check_table("the top level", settings, _SETTINGS, needed=("ages", "files", "sides"))
    ages = tuple(map(Age.parse, settings["ages"]))
    if not all(age.ocean for age in ages):
        raise InputError('every age needs at least one winter at sea, as in "1.3".')
    sides = tuple(_side(side) for side in settings["sides"])
    _distinct("age", map(str, ages))
    _distinct("side", (side.name for side in sides))
    _distinct("stock", (stock for side in sides for stock in side.stocks))
    _distinct("district", (name for side in sides for name in side.district_names))
    given = {key: settings[key] for key in (*_NUMBERS, "availability_through") if key in settings}
    return Fishery(sides=sides, ages=ages, **given)


def _side(side: Any) -> Side:
    check_table("a side", side, _SIDE, needed=("name", "stocks", "districts"))
    where = f"side {side['name']!r}"
    for stock in side["stocks"]:
        check_table(f"a stock of {where}", stock, _STOCK, needed=_STOCK)
    stocks = tuple(stock["name"] for stock in side["stocks"])
    trusted = side.get("trusted_stand_ins", [])
    for entry in trusted:
        check_table(f"trusted_stand_ins of {where}", entry, _STAND_IN, needed=_STAND_IN)
        if entry["stock"] not in stocks:
            raise InputError(f"trusted_stand_ins: {entry['stock']!r} is not a stock of {where}.")
    return Side(
        side["name"],
        stocks,
        tuple(_district(district, where, len(stocks)) for district in side["districts"]),
        tuple(_sigmas(rule, where) for rule in side.get("sigmas", [])),
        tuple((entry["stock"], entry["year"]) for entry in trusted),
    )


def _district(district: Any, where: str, stocks: int) -> District:
    check_table(f"a district of {where}", district, _DISTRICT, needed=("name", "id"))
    name = district["name"]
    if "availability" not in district:
        return District(name)
    values = district["availability"]
    if len(values) != stocks:
        raise InputError(f"{name} has {len(values)} availabilities for {stocks} stocks.")
    return District(name, tuple(values))


def _sigmas(rule: Any, where: str) -> Sigmas:
    check_table(f"sigmas of {where}", rule, _SIGMAS)
    return Sigmas(**rule | {"years": tuple(rule.get("years", ()))})


def _layout(path: Path, settings: dict[str, Any]) -> Layout:
    files, ignore = settings["files"], settings.get("ignore", {})
    kinds = dict.fromkeys((*_NEEDED_FILES, *_OTHER_FILES), TEXT)
    check_table("[files]", files, kinds, needed=_NEEDED_FILES)
    check_table("[ignore]", ignore, {"districts": _CODES, "streams": _CODES})
    sides = settings["sides"]
    districts = [(str(d["id"]), d["name"]) for side in sides for d in side["districts"]]
    stocks = [
        (f"{s['district']}/{s['stream']}", s["name"]) for side in sides for s in side["stocks"]
    ]
    _distinct("code", (code for code, _ in districts + stocks))
    return Layout(
        path=path,
        first_year=settings.get("first_year", 0),
        files=files,
        districts=dict(districts),
        stocks=dict(stocks),
        ignored=frozenset(str(code) for codes in ignore.values() for code in codes),
    )


def _distinct(kind: str, names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if name.casefold() in seen:
            raise InputError(f"the {kind} {name!r} is listed twice.")
        seen.add(name.casefold())
