"""The rules of the layout: who may import whom, and what no source may do."""

import ast
import re
from pathlib import Path

import pytest

import lotproof
from lotproof.derivations.catalog import PAPER_IDS

ROOT = Path(__file__).parent.parent
LAYERS = ["symbolic", "codegen", "optimize", "audit", "derivations", "lotproof"]


def sources(layer):
    files = sorted((ROOT / layer).rglob("*.py"))
    assert files
    return files


def imported(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file} has a relative import"
            yield node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_a_layer_imports_only_from_those_above_it(layer):
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    for file in sources(layer):
        for package, _, rest in (module.partition(".") for module in imported(file)):
            assert package not in LAYERS[:-1], f"{file} imports {package} by its folder's name"
            assert package != "lotproof" or rest.split(".")[0] in allowed, f"{file} imports lotproof.{rest}"


@pytest.mark.parametrize("layer", LAYERS[:4])
def test_the_engine_knows_no_paper(layer):
    for file in sources(layer):
        code = ast.parse(file.read_text(encoding="utf-8"))
        texts = [node.value for node in ast.walk(code) if isinstance(node, ast.Constant)]
        names = [node.id for node in ast.walk(code) if isinstance(node, ast.Name)]
        assert not [word for word in map(str, texts + names) if re.match(rf"({'|'.join(PAPER_IDS)})(_|$)", word)], file


@pytest.mark.parametrize("layer", LAYERS)
def test_no_text_is_evaluated(layer):
    for file in sources(layer):
        for call in (n for n in ast.walk(ast.parse(file.read_text(encoding="utf-8"))) if isinstance(n, ast.Call)):
            name = getattr(call.func, "attr", getattr(call.func, "id", ""))
            is_strict = any(keyword.arg == "strict" for keyword in call.keywords)
            assert name not in ("eval", "parse_expr") and (name != "sympify" or is_strict), f"{file}:{call.lineno}"


@pytest.mark.parametrize("name", lotproof.__all__)
def test_each_public_name_resolves_and_is_documented(name):
    assert getattr(lotproof, name).__doc__
    assert any(name in page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
