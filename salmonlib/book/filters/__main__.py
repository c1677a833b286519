"""What the filters ask of Python: a list comes in as JSON, and its answers go out."""

import json
import sys

from salmonlib.book.html_tables import house_markdown
from salmonlib.book.word.pictures import rasterised
from salmonlib.errors import SalmonlibError

if __name__ == "__main__":
    job = house_markdown if sys.argv[1] == "tables" else rasterised
    try:
        json.dump([job(item) or False for item in json.load(sys.stdin.buffer)], sys.stdout)
    except SalmonlibError as error:
        sys.exit(str(error))
