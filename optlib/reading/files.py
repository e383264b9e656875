"""`read`: a problem from a file."""

import re
from os import PathLike
from pathlib import Path

from optlib.core.errors import ProblemError
from optlib.core.problem import Problem
from optlib.reading.decoding import naming, read_text
from optlib.reading.mps import parse_mps
from optlib.reading.text import parse


def read(path: str | PathLike[str], encoding: str | None = None) -> Problem:
    """Read a problem from an MPS file, fixed or free, or from a file in the text form.

    The file may be packed by gzip. Its `encoding` is detected unless it is given.
    """
    text = read_text(path, encoding)
    suffix = Path(Path(path).name.lower().removesuffix(".gz")).suffix
    if suffix in (".csv", ".tsv"):
        raise ProblemError(
            f"{path} is a table, and does not say of what: call read_transportation "
            "or read_game, from optlib.reading.tables"
        )
    is_mps = suffix in (".mps", ".qps") or re.search(r"(?<![^\r\n])[ \t]*ROWS[ \t]*[\r\n]", text)
    with naming(path):
        return parse_mps(text) if is_mps else parse(text)
