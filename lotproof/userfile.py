"""Running a user's paper file, and reporting a mistake in it by its line."""

import runpy
import sys
import traceback
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from lotproof.symbolic.errors import InputError


def run_file(path: Path) -> dict[str, Any]:
    """The names that the file defines. What it prints goes to stderr, since stdout is for results."""
    if not path.is_file():
        raise InputError(f"there is no file {path}: check the path, or start one with `lotproof new NAME`")
    absolute = path.resolve()
    sys.path.insert(0, str(absolute.parent))
    try:
        with redirect_stdout(sys.stderr):
            return runpy.run_path(str(absolute), run_name="lotproof_paper")
    except (Exception, SystemExit) as error:
        raise InputError(_with_place(error, path)) from error
    finally:
        sys.path.remove(str(absolute.parent))


def _with_place(error: BaseException, path: Path) -> str:
    own_name = str(path.resolve())
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == own_name]
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError) and not lines:
        lines, cause = [error.lineno], f"{type(error).__name__}: {error.msg}"
        if not error.lineno or "null bytes" in error.msg or "codec" in error.msg:
            cause = "this is not UTF-8 text: save the file as UTF-8"
    elif isinstance(error, ValueError) and "null bytes" in str(error):
        cause = "this is not UTF-8 text: save the file as UTF-8"
    place = f"{path}, line {lines[-1]}" if lines and lines[-1] else str(path)
    return f"{place}: {' '.join(cause.split())}"
