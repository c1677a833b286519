"""Spawner-recruit curves: Ricker (plain, AR(1), time-varying) and Beverton-Holt."""

from salmonlib.models.recruitment.curves import Curve, expected_recruits
from salmonlib.models.recruitment.fitting import (
    fit_beverton_holt,
    fit_ricker,
    fit_ricker_ar1,
    fit_ricker_time_varying,
)
from salmonlib.models.recruitment.registry import MODELS, Model
from salmonlib.models.recruitment.result import RecruitmentFit

__all__ = [
    "MODELS",
    "Curve",
    "Model",
    "RecruitmentFit",
    "expected_recruits",
    "fit_beverton_holt",
    "fit_ricker",
    "fit_ricker_ar1",
    "fit_ricker_time_varying",
]
