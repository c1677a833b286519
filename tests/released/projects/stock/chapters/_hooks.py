"""Quarto runs this before a render, to compute the results, and after, to check the pages."""

import sys

from salmonlib.book.hooks import run_hook

run_hook(sys.argv[1])
