"""Writing a report, in the format that its file name gives."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from lotproof.audit.paper import Paper
from lotproof.audit.results import Audit
from lotproof.symbolic.errors import InputError

Sources = Mapping[Paper, str]
"""What was given to `lotproof check` for each paper: its id or its file."""


def check_destination(path: Path) -> None:
    """Refuse at once what would otherwise fail only after all the claims are judged."""
    if path.suffix.lower() not in (".html", ".htm", ".md"):
        raise InputError(f"cannot tell the report's format from {path}: end the name in .html or .md")
    if path.is_dir() or not os.access(path.parent, os.W_OK) or not path.parent.is_dir():
        raise InputError(f"cannot write {path}: name a file in a folder that exists and is writable")


def write_report(path: Path, audits: Sequence[Audit], sources: Sources) -> None:
    raise NotImplementedError
