"""Read a fishery's settings from TOML."""

import math
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from salmonlib.core.ages import Age
from salmonlib.errors import InputError
from salmonlib.models.reconstruction import District, Fishery, Side, Sigmas
from salmonlib.resources import resource

__all__ = ["BRISTOL_BAY", "Layout", "read_fishery"]

BRISTOL_BAY = resource("data") / "cunningham2012" / "fishery.toml"

_FORMAT = 1
_NUMBER = (int, float)
_WORDS = {int: "a whole number", str: "text in quotes", list: "a list", dict: "a table"}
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
    try:
        settings = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        return _fishery(settings), _layout(path, settings)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{path} is not valid TOML in UTF-8: {error}.") from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _fishery(settings: dict[str, Any]) -> Fishery:
    if (version := settings.get("format", _FORMAT)) != _FORMAT:
        raise InputError(f"it has format {version!r}; this salmonlib reads {_FORMAT}. Upgrade it.")
    numbers = dict.fromkeys(("weight", "sigma_catch", "sigma_escapement"), float)
    others = {"format": int, "first_year": int, "availability_through": int, "ignore": dict}
    _check(settings, "the file", {"ages": list, "files": dict, "sides": list}, numbers | others)
    ages = tuple(Age.parse(_typed(age, str, "each of ages")) for age in settings["ages"])
    if not all(age.ocean for age in ages):
        raise InputError('every age needs at least one winter at sea, as in "1.3".')
    sides = tuple(_side(side) for side in settings["sides"])
    _distinct("age", map(str, ages))
    _distinct("side", (side.name for side in sides))
    _distinct("stock", (stock for side in sides for stock in side.stocks))
    _distinct("district", (name for side in sides for name in side.district_names))
    given = {key: settings[key] for key in (*numbers, "availability_through") if key in settings}
    return Fishery(sides=sides, ages=ages, **given)


def _side(side: Any) -> Side:
    needed = {"name": str, "stocks": list, "districts": list}
    _check(side, "a side", needed, {"sigmas": list, "trusted_stand_ins": list})
    where = f"side {side['name']!r}"
    for stock in side["stocks"]:
        _check(stock, f"a stock of {where}", {"name": str, "district": int, "stream": int})
    stocks = tuple(stock["name"] for stock in side["stocks"])
    trusted = side.get("trusted_stand_ins", [])
    for entry in trusted:
        _check(entry, f"trusted_stand_ins of {where}", {"stock": str, "year": int})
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
    _check(district, f"a district of {where}", {"name": str, "id": int}, {"availability": list})
    name = district["name"]
    if "availability" not in district:
        return District(name)
    values = [_typed(v, float, f"each availability of {name}") for v in district["availability"]]
    if len(values) != stocks:
        raise InputError(f"{name} has {len(values)} availabilities for {stocks} stocks.")
    return District(name, tuple(values))


def _sigmas(rule: Any, where: str) -> Sigmas:
    optional = {"years": list, "since": int, "catch": float, "escapement": float}
    _check(rule, f"sigmas of {where}", {}, optional)
    years = tuple(
        _typed(year, int, f"each year in sigmas of {where}") for year in rule.get("years", [])
    )
    return Sigmas(**rule | {"years": years})


def _layout(path: Path, settings: dict[str, Any]) -> Layout:
    files, ignore = settings["files"], settings.get("ignore", {})
    _check(files, "[files]", dict.fromkeys(_NEEDED_FILES, str), dict.fromkeys(_OTHER_FILES, str))
    _check(ignore, "[ignore]", {}, {"districts": list, "streams": list})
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


def _check(
    table: Any, where: str, needed: Mapping[str, type], optional: Mapping[str, type] | None = None
) -> None:
    kinds = {**needed, **(optional or {})}
    for key, value in _typed(table, dict, where).items():
        if key not in kinds:
            raise InputError(f"{where} has an unknown setting {key!r}. Use: {', '.join(kinds)}.")
        _typed(value, kinds[key], f"{key} in {where}")
    for key in needed:
        if table.get(key) in (None, "", []):
            raise InputError(f"{where} needs {key}.")


def _typed(value: Any, kind: type, what: str) -> Any:
    """``float`` stands for any positive number."""
    if kind is float:
        if type(value) not in _NUMBER or not 0 < value < math.inf:
            raise InputError(f"{what} must be a number above zero, not {value!r}.")
    elif type(value) is not kind:
        raise InputError(f"{what} must be {_WORDS[kind]}, not {value!r}.")
    return value


def _distinct(kind: str, names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if name.casefold() in seen:
            raise InputError(f"the {kind} {name!r} is listed twice.")
        seen.add(name.casefold())
