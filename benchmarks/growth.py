"""Time the all-subsets growth model beside R's nlme: ``python benchmarks/growth.py [--all]``.

Needs Rscript with nlme (Debian's r-cran-nlme). The fish are simulated on the report's design.

nlme cannot put AR(1) on a year effect that many fish share, so it is timed on two neighbours of
our model. The nested model has no AR(1) at all: it is nlme's fastest, and the target is judged
against it. The other adds corAR1 to the fish's errors, as the report's equation 1 is printed.
"""

import argparse
import io
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from salmonlib.core.zones import years_after_spawning
from salmonlib.sources.ruggerone2016 import appendices, simulation
from salmonlib.stats.mixed import mixed_subsets

FISH, ZONE, SEED, TARGET = 10_000, "SW1", 1, 50

NLME = """
library(nlme)
fish <- read.csv("fish.csv")
timed <- function(terms, correlation) {
  fixed <- as.formula(paste("growth ~", terms))
  cost <- system.time(gcFirst = FALSE, fit <- try(silent = TRUE, lme(
    fixed, fish, random = ~ 1 | stock / year, correlation = correlation, method = "ML")))
  c(seconds = cost[[1]] + cost[[2]], log_likelihood = if (is.list(fit)) fit$logLik else NA)
}
invisible(timed("1", NULL))  # loading nlme's code is not timed
correlation <- if (commandArgs(TRUE) == "corAR1") corAR1()
write.csv(t(sapply(readLines("models.txt"), timed, correlation)), row.names = FALSE)
"""


def simulate() -> tuple[pd.DataFrame, list[str]]:
    """Return the fish, and their predictors under names that R accepts."""
    sample = simulation.sample()
    assert sample.environment is not None
    fish = sample.scales.sample(FISH, random_state=SEED)
    fish["stock"] = fish["stock"].str.removesuffix(" catch")
    fish["year"] = fish["brood_year"] + [years_after_spawning(ZONE, age) for age in fish["age"]]
    fish = fish.merge(sample.environment).eval("Age = age == '1.4'\nSex = sex == 'F'")
    predictors = fish[appendices.candidates(ZONE)].astype(float)
    predictors.columns = [f"x{number}" for number in range(predictors.shape[1])]
    table = predictors.assign(growth=fish[ZONE], stock=fish["stock"], year=fish["year"])
    return table, list(predictors)


def ours(fish: pd.DataFrame, terms: list[str], autoregressive: bool) -> tuple[pd.Series, float]:
    """Return every model's log-likelihood, and the CPU-seconds for all of them."""
    start = time.process_time()
    ranked = mixed_subsets(
        fish["growth"], fish[terms], fish["stock"], fish["year"], autoregressive=autoregressive
    )
    return ranked.table["log_likelihood"], time.process_time() - start


def nlme(fish: pd.DataFrame, models: pd.Index, errors: str) -> pd.DataFrame:
    """Fit the models in turn, and return each one's CPU-seconds and log-likelihood."""
    formulas = models.str.replace(",", " +").str.replace("none", "1")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        fish.to_csv(folder / "fish.csv", index=False)
        (folder / "models.txt").write_text("\n".join(formulas) + "\n")
        (folder / "fit.R").write_text(NLME)
        command = ["Rscript", "fit.R", errors]
        run = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True, check=True)
    return pd.read_csv(io.StringIO(run.stdout)).set_axis(models)


def describe(name: str, fits: pd.DataFrame, models: int, seconds: float) -> float:
    """Print nlme's time for all the models, and return how many times ours it is."""
    total, text = fits["seconds"].mean() * models, "all fitted"
    if len(fits) < models:
        error = fits["seconds"].sem() * models
        text = f"± {error:,.0f}, scaled up from a random sample of {len(fits)}"
    failed = fits["log_likelihood"].isna().sum()
    print(
        f"nlme, {name}: {total:,.0f} CPU-s ({text}; {failed} failed), {total / seconds:,.0f}× ours"
    )
    return total / seconds


def main() -> None:
    """Print the figures against the target."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sample", type=int, default=40, help="nested models for nlme to fit")
    parser.add_argument("--all", action="store_true", help="have nlme fit every nested model")
    options = parser.parse_args()
    fish, terms = simulate()
    full, seconds = ours(fish, terms, autoregressive=True)
    print(f"salmonlib, with AR(1): {len(full):,} models of {FISH:,} fish in {seconds:.2f} CPU-s")
    if not shutil.which("Rscript"):
        sys.exit("The comparison needs Rscript. Install R and its package nlme.")
    plain, _ = ours(fish, terms, autoregressive=False)
    shuffled = plain.sort_index().sample(frac=1, random_state=SEED).index
    nested = nlme(fish, shuffled if options.all else shuffled[: options.sample], "independent")
    ratio = describe("nested, no AR(1)", nested, len(full), seconds)
    describe("with corAR1", nlme(fish, shuffled[:5], "corAR1"), len(full), seconds)
    lead = (plain - nested["log_likelihood"]).dropna()
    print(f"Our log-likelihood less nlme's, no AR(1): {lead.min():.1e} to {lead.max():.1e}")
    print(f"Target of {TARGET}×: {'met' if ratio >= TARGET else 'MISSED'}")


if __name__ == "__main__":
    main()
