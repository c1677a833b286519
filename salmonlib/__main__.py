"""Run the command line as ``python -m salmonlib``."""

from salmonlib.cli import main

if __name__ == "__main__":
    main()
