"""The spawner-recruit models by name. The goals, the commands and the reports read this list."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from typing import ParamSpec

from salmonlib.models.recruitment.curves import Curve
from salmonlib.models.recruitment.result import RecruitmentFit

__all__ = ["MODELS", "Model", "model"]

_Arguments = ParamSpec("_Arguments")


@dataclass(frozen=True)
class Model:
    """A model's title for readers, its curve, and the function that fits it."""

    title: str
    curve: Curve
    fit: Callable


MODELS: dict[str, Model] = {}


def model(
    name: str, title: str, curve: Curve
) -> Callable[[Callable[_Arguments, RecruitmentFit]], Callable[_Arguments, RecruitmentFit]]:
    """Enter a function of spawners and recruits as a model. Nothing else need know of it."""

    def enter(fit: Callable[_Arguments, RecruitmentFit]) -> Callable[_Arguments, RecruitmentFit]:
        @wraps(fit)
        def titled(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> RecruitmentFit:
            result = fit(*args, **kwargs)
            if result.curve != curve:
                raise TypeError(f"The model {name} declares {curve} but fits {result.curve}.")
            return replace(result, title=title)

        MODELS[name] = Model(title, curve, titled)
        return titled

    return enter
