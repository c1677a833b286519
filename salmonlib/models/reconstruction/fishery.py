"""A fishery as configuration: its stocks, districts, ages and settings."""

from dataclasses import dataclass

from salmonlib.core.ages import Age
from salmonlib.describe import describe

__all__ = ["District", "Fishery", "Side", "Sigmas"]


@dataclass(frozen=True)
class District:
    """A fishing district.

    ``availability`` has a value for each stock of the side, for years without genetics.
    If it is None, the mean of the years with genetics is used.
    """

    name: str
    availability: tuple[float, ...] | None = None


@dataclass(frozen=True, kw_only=True)
class Sigmas:
    """Standard deviations of log catch and log escapement, for ``years`` and from ``since``."""

    catch: float | None = None
    escapement: float | None = None
    years: tuple[int, ...] = ()
    since: int | None = None

    def covers(self, year: int) -> bool:
        """Whether these values apply to a year."""
        return year in self.years or (self.since is not None and year >= self.since)


@dataclass(frozen=True)
class Side:
    """Stocks and districts that mix with each other and with no others.

    Attributes:
        sigmas: Exceptions to the fishery's standard deviations; a later one wins.
        trusted_stand_ins: Pairs of stock and year whose missing escapement age sample is
            replaced, at full weight, by its neighbours' shares.
    """

    name: str
    stocks: tuple[str, ...]
    districts: tuple[District, ...]
    sigmas: tuple[Sigmas, ...] = ()
    trusted_stand_ins: tuple[tuple[str, int], ...] = ()

    @property
    def district_names(self) -> list[str]:
        """The districts, in order."""
        return [district.name for district in self.districts]


@dataclass(frozen=True, kw_only=True, repr=False)
class Fishery:
    """Everything about a reconstruction that is not data.

    Attributes:
        ages: The age classes, each with its ocean age.
        weight: The multinomial sample size given to every composition.
        sigma_catch: Standard deviation of log catch. It only shifts the objective.
        sigma_escapement: Standard deviation of log escapement.
        availability_through: The last year that the districts' availabilities serve. A
            later year without genetics uses the mean of the genetic years before it.
        separate_sides: Fit each side in every year for which it has its own counts. Otherwise
            a year needs those of every side, as it must if there is an offshore catch to share.
    """

    sides: tuple[Side, ...]
    ages: tuple[Age, ...]
    weight: float = 100.0
    sigma_catch: float = 0.5
    sigma_escapement: float = 0.1
    availability_through: int | None = None
    separate_sides: bool = False

    def __repr__(self) -> str:
        sides = {
            f"Side {side.name}": f"{', '.join(side.stocks)} in {', '.join(side.district_names)}"
            for side in self.sides
        }
        lines = {**sides, "Ages": ", ".join(self.age_labels), "Sample weight": f"{self.weight:g}"}
        return describe("Fishery", lines)

    @property
    def stocks(self) -> list[str]:
        """Every stock, side by side."""
        return [stock for side in self.sides for stock in side.stocks]

    @property
    def districts(self) -> list[str]:
        """Every district, side by side."""
        return [name for side in self.sides for name in side.district_names]

    @property
    def age_labels(self) -> list[str]:
        """The ages as column names."""
        return [str(age) for age in self.ages]

    def sigmas(self, side: Side, year: int) -> tuple[float, float]:
        """Standard deviations of log catch and of log escapement in one season."""
        catch, escapement = self.sigma_catch, self.sigma_escapement
        for rule in side.sigmas:
            if rule.covers(year):
                catch, escapement = rule.catch or catch, rule.escapement or escapement
        return catch, escapement
