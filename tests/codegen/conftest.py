import subprocess
import sys

import numpy as np
import pytest

from lotproof import Model, compile_kernel

TYPICAL_DECISIONS = {"q": 190, "K": 10, "Q": 200, "k": 1.5, "r": 30, "n": 3, "T": 1.5}


@pytest.fixture(params=["numpy", "c"])
def backend(request):
    return request.param


@pytest.fixture
def kernel_of(backend):
    """The kernel of a plain formula."""
    return lambda cost, decisions, assumptions=(): compile_kernel(Model("m", cost, 1, decisions, assumptions), backend)


@pytest.fixture(scope="session")
def draw_points():
    """Points of a bundled model's domain, within a factor of its example. `draws` overrides that for some names."""

    def draw(model, count, spread, **draws):
        random, points = np.random.default_rng(7), []
        while len(points) < count:
            point = {}
            for symbol in model.symbols:
                value = (TYPICAL_DECISIONS | model.example)[symbol.name] * spread ** random.uniform(-1, 1)
                value = draws[symbol.name](random) if symbol.name in draws else value
                point[symbol] = int(np.ceil(value)) if symbol.is_integer else float(value)
            if all(condition.xreplace(point) for condition in model.assumptions):
                points.append({symbol.name: value for symbol, value in point.items()})
        return points

    return draw


@pytest.fixture
def python(tmp_path):
    """Run a program in a new interpreter, in an empty folder."""

    def run(program, **options):
        done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stderr
        return done

    return run
