"""Download the public data that the book uses, pinned by commit and SHA-256."""

import csv
import hashlib
import logging
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal
from urllib.parse import quote, urlsplit

import requests
from tqdm import tqdm

from salmonlib.errors import InputError
from salmonlib.io.files import write_file

__all__ = ["HOST", "Fetched", "Pin", "fetch", "pins"]

HOST = "https://raw.githubusercontent.com"
_TIMEOUT = 30  # seconds of silence

Outcome = Literal["downloaded", "present", "changed", "failed"]


@dataclass(frozen=True)
class Pin:
    """One file of a public repository. ``file`` is its place in the data folder."""

    file: str
    repository: str
    commit: str
    upstream_path: str
    sha256: str
    licence: str
    credit: str

    def url(self, host: str = HOST) -> str:
        """Return the file's address, on GitHub or on a mirror with the same paths."""
        return f"{host.rstrip('/')}/{self.repository}/{self.commit}/{quote(self.upstream_path)}"

    def is_in(self, folder: Path) -> bool:
        """Say whether a data folder holds this file, unchanged."""
        try:
            return hashlib.sha256((folder / self.file).read_bytes()).hexdigest() == self.sha256
        except OSError:
            return False


@dataclass(frozen=True)
class Fetched:
    """What became of one pin. A ``changed`` file differs from its pin and was left alone."""

    pin: Pin
    outcome: Outcome
    problem: str = ""


def pins() -> list[Pin]:
    """List the files that the book uses.

    >>> pins()[0].repository
    'curryc2/Bristol-Bay-Run-Recon'
    """
    with Path(__file__).with_name("pins.csv").open(encoding="utf-8", newline="") as file:
        return [Pin(**row) for row in csv.DictReader(file)]


def fetch(
    folder: Path | str, *, host: str = HOST, wanted: Iterable[Pin] | None = None
) -> list[Fetched]:
    """Download each pinned file that the folder lacks, with progress on standard error.

    A file appears only once it is whole and has the pinned hash. No existing file is replaced.
    One failure does not stop the others, unless the host cannot be reached at all.
    """
    folder = Path(folder)
    _check(folder, host)
    results, unreachable = [], ""
    chosen = pins() if wanted is None else list(wanted)
    for pin in tqdm(chosen, desc="Fetching", unit="file", leave=False, disable=None):
        target = folder / pin.file
        if target.exists() or target.is_symlink():
            results.append(Fetched(pin, "present" if pin.is_in(folder) else "changed"))
            continue
        try:
            results.append(
                Fetched(pin, "failed", unreachable) if unreachable else _get(pin, target, host)
            )
        except (requests.ConnectionError, requests.Timeout) as error:
            unreachable = (
                f"{host} did not answer ({type(error).__name__}). Check the network, and set "
                "HTTPS_PROXY if it needs a proxy."
            )
            results.append(Fetched(pin, "failed", unreachable))
    return results


def _check(folder: Path, host: str) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the public data.")
    try:
        address = urlsplit(host)
        valid = address.scheme in ("http", "https") and address.hostname and address.port != 0
    except ValueError:
        valid = False
    if not valid:
        raise InputError(f"The mirror {host!r} is not an address such as https://example.org/data.")


def _get(pin: Pin, target: Path, host: str) -> Fetched:
    import pooch  # not above: in a notebook, importing it warns of a missing progress bar

    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT)
    with tempfile.TemporaryDirectory() as scratch, _quiet_pooch():
        try:
            path = pooch.retrieve(pin.url(host), pin.sha256, "file", scratch, downloader=downloader)
        except (requests.ConnectionError, requests.Timeout):
            raise
        except requests.HTTPError as error:
            return Fetched(pin, "failed", f"The server refused it ({error}).")
        except requests.RequestException:
            return Fetched(pin, "failed", "The connection broke before the file was whole.")
        except ValueError:
            return Fetched(pin, "failed", "What arrived does not have the pinned SHA-256.")
        write_file(target, Path(path).read_bytes())
    return Fetched(pin, "downloaded")


@contextmanager
def _quiet_pooch() -> Iterator[None]:
    import pooch

    logger = pooch.get_logger()
    level = logger.level
    logger.setLevel(logging.WARNING)
    try:
        yield
    finally:
        logger.setLevel(level)
