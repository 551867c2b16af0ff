"""The command line. Each command lives in a module of its own, which imports the engine only when it runs."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec

import typer

from lotproof.symbolic.errors import InputError

COMMANDS = ("check", "show", "solve", "emit", "prove", "recheck", "list", "new")
BAD_INPUT = 2

app = typer.Typer(
    help="Re-derive and verify stochastic lot-sizing papers, and emit fast kernels for their models.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _name in COMMANDS:
    if find_spec(f"{__name__}.{_name}"):
        _module = import_module(f"{__name__}.{_name}")
        app.command(_name, context_settings=getattr(_module, "CONTEXT", None))(_module.run)


@app.callback()
def _options() -> None:
    pass


def main() -> None:
    try:
        app(prog_name="lotproof")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        print(f"lotproof: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
