"""`lotproof solve`."""

import json
from typing import Annotated

import typer


def run(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="A bundled model's name, or FILE.py:name.")],
    settings: Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE")] = None,
    certify: Annotated[bool, typer.Option("--certify")] = False,
    as_json: Annotated[bool, typer.Option("--json")] = False,
) -> None:
    """Find the policy of least cost."""
    from lotproof.loading import load_model
    from lotproof.optimize.solve import solve
    from lotproof.scenarios.options import read_settings

    solution = solve(load_model(model), read_settings(settings or []), certify=certify)
    print(json.dumps(solution.as_json(), indent=2) if as_json else solution)
