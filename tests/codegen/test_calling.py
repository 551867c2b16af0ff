"""What a kernel takes and returns, on both backends."""

import pickle
from decimal import Decimal
from fractions import Fraction

import joblib
import numpy as np
import pytest
from scipy.optimize import minimize

from lotproof import InputError, compile_kernel, kernels, load_model

PARAMETERS = {"D": 1000, "P": 5000, "Ab": 25, "Av": 400, "hb": 5, "hv": 4, "pi": 30, "lam": 365 / 20}
OPTIMUM = PARAMETERS | {"r": 21.935321, "Q": 254.55871, "n": 2}
LEAST_COST = 2139.0733


@pytest.fixture
def kernel(backend):
    return kernels.load("sajadieh_joint", backend)


def one_by_one(kernel, values):
    arrays = np.broadcast_arrays(*values.values())
    points = zip(*(array.ravel().tolist() for array in arrays), strict=True)
    return np.reshape([kernel.cost(**dict(zip(values, point, strict=True))) for point in points], arrays[0].shape)


def test_compile_kernel_is_native_by_default():
    kernel = compile_kernel(load_model("sajadieh_joint"))
    assert (kernel.backend, kernel.continuous) == ("c", ("r", "Q"))
    assert kernel.cost(**OPTIMUM) == pytest.approx(LEAST_COST, abs=1e-4)
    with pytest.raises(InputError, match="takes a Model"):
        compile_kernel("sajadieh_joint")


@pytest.mark.parametrize(
    "changes",
    [
        {"Q": 250},
        {"Q": [100, 200.5], "n": (1, 2)},
        {"Q": range(100, 400)},
        {"Q": np.arange(100, 1000, dtype=np.int16)[::3]},
        {"Q": np.linspace(100, 400, 129, dtype=np.float32)[::-1]},
        {"Q": np.linspace(100, 400, 130).astype(">f8")},
        {"Q": np.frombuffer(b"\0" + np.linspace(100, 400, 256).tobytes(), offset=1)},
        {"Q": np.asfortranarray(np.linspace(100, 400, 12).reshape(3, 4))},
        {"Q": [[100], [200], [300]], "D": [900, 1000], "r": np.zeros((2, 1, 1))},
        {"lam": np.linspace(1, 30, 300)},
        {"Q": [250], "n": np.array(2), "r": True},
        {"Q": []},
        {"Q": np.empty((0, 3)), "n": [1, 2, 3]},
    ],
)
def test_inputs_broadcast(kernel, changes):
    values = OPTIMUM | changes
    expected = one_by_one(kernel, values)
    cost, gradient, hessian = kernel.derivatives(**values)
    assert (np.shape(cost), gradient.shape, hessian.shape) == (expected.shape, (2, *cost.shape), (2, 2, *cost.shape))
    np.testing.assert_allclose(cost, expected, rtol=1e-14, equal_nan=False)
    assert cost.dtype == np.float64


def test_exact_numbers_and_masks(kernel):
    assert kernel.cost(**OPTIMUM | {"lam": Fraction(365, 20), "D": Decimal(1000)}) == pytest.approx(LEAST_COST)
    masked = np.ma.array([200, 300], mask=[True, False])
    assert np.isnan(kernel.cost(**OPTIMUM | {"Q": masked})).tolist() == [True, False]


@pytest.mark.parametrize(
    ("name", "bad"),
    [("Q", 0), ("Q", -5), ("r", -1e-9), ("n", 0), ("n", 2.5), ("P", 1000), ("hv", -4), ("Av", np.nan), ("P", np.inf)],
)
def test_outside_the_domain_everything_is_nan_and_nothing_else_is(kernel, name, bad):
    assert all(np.isnan(part).all() for part in kernel.derivatives(**OPTIMUM | {name: bad}))
    is_bad = np.arange(300) % 7 == 0
    values = OPTIMUM | {name: np.where(is_bad, bad, OPTIMUM[name])}
    apart = [kernel.cost(**values), kernel.gradient(**values), kernel.hessian(**values)]
    for part in [*apart, *kernel.derivatives(**values), *kernel.shares(**values).values()]:
        assert (np.isnan(part) == is_bad).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"q": 1}, "unknown argument 'q'"),
        ({"Q": "200"}, "Q must be a real number"),
        ({"Q": None}, "Q must be a real number"),
        ({"Q": 1j}, "Q must be a real number"),
        ({"Q": 10**400}, "Q must be a real number"),
        ({"Q": [[1], [1, 2]]}, "Q must be a real number"),
        ({"Q": [1, 2], "r": [1, 2, 3]}, r"do not broadcast together: r \(3,\), Q \(2,\)"),
        ({"Q": [1, 2], "out": np.empty(3)}, r"out must be writable float64, of shape \(2,\)"),
        ({"Q": [1, 2], "out": np.empty(2, dtype=np.float32)}, "out must be writable float64"),
        ({"Q": [1, 2], "out": np.broadcast_to(1.0, 2)}, "out must be writable float64"),
    ],
)
def test_bad_arguments_are_named(kernel, changes, message):
    with pytest.raises(InputError, match=message):
        kernel.cost(**OPTIMUM | changes)


def test_a_missing_argument_is_named(kernel):
    with pytest.raises(InputError, match="no value for r, Q, n"):
        kernel.cost(**PARAMETERS)


@pytest.mark.parametrize("step", [1, 2])
def test_out_is_filled_and_returned(kernel, step):
    values = OPTIMUM | {"Q": np.linspace(100, 400, 200)}
    out = tuple(np.zeros((*axes, 200 * step))[..., ::step] for axes in ((), (2,), (2, 2)))
    results = kernel.derivatives(**values, out=out)
    for given, returned, expected in zip(out, results, kernel.derivatives(**values), strict=True):
        assert returned is given
        np.testing.assert_array_equal(given, expected)


def test_out_may_be_an_input(kernel):
    both = np.linspace([10, 100], [50, 400], 20_000, axis=1).copy()
    expected = kernel.gradient(**OPTIMUM | {"r": both[0], "Q": both[1]})
    np.testing.assert_array_equal(kernel.gradient(**OPTIMUM | {"r": both[0], "Q": both[1]}, out=both), expected)


def test_threads_change_no_bit(monkeypatch):
    kernel, values = kernels.load("sajadieh_joint", "c"), OPTIMUM | {"Q": np.linspace(1, 999, 400_001)}
    results = []
    for threads in ("1", "3"):
        monkeypatch.setenv("LOTPROOF_THREADS", threads)
        results.append(kernel.hessian(**values))
    np.testing.assert_array_equal(*results)
    np.testing.assert_allclose(results[0], kernels.sajadieh_joint.hessian(**values), rtol=1e-12)
    monkeypatch.setenv("LOTPROOF_THREADS", "many")
    with pytest.raises(InputError, match="LOTPROOF_THREADS"):
        kernel.cost(**values)


def test_kernels_and_objectives_pickle(kernel):
    copy, objective = pickle.loads(pickle.dumps((kernel, kernel.objective(**PARAMETERS, n=2))))
    assert copy.backend == kernel.backend
    assert copy.cost(**OPTIMUM) == objective["fun"]([OPTIMUM["r"], OPTIMUM["Q"]]) == pytest.approx(LEAST_COST)


def test_under_joblib():
    both = [kernels.load("sajadieh_joint", backend) for backend in ("c", "numpy")]
    costs = joblib.Parallel(n_jobs=2, backend="loky")(joblib.delayed(kernel.cost)(**OPTIMUM) for kernel in both)
    assert costs == pytest.approx([LEAST_COST] * 2)


def test_on_a_dask_cluster():
    from distributed import Client, LocalCluster

    kernel = compile_kernel(load_model("sajadieh_joint"))
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(**options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster,
        Client(cluster) as client,
    ):
        assert client.submit(getattr, kernel, "backend").result() == "c"
        futures = [client.submit(kernel.cost, **OPTIMUM | {"n": n}) for n in (1, 2, 3)]
        assert client.gather(futures) == pytest.approx(kernel.cost(**OPTIMUM | {"n": [1, 2, 3]}), rel=1e-14)


@pytest.mark.parametrize("method", ["trust-exact", "trust-ncg", "Newton-CG"])
def test_scipy_finds_the_optimum_from_the_edge_of_the_domain(kernel, method):
    found = minimize(x0=[1, 100], method=method, tol=1e-9, **kernel.objective(**PARAMETERS, n=2))
    assert found.x == pytest.approx([OPTIMUM["r"], OPTIMUM["Q"]], rel=1e-6)
    assert found.fun == pytest.approx(LEAST_COST)


def test_an_objective_can_hold_a_continuous_decision(kernel):
    objective = kernel.objective(**PARAMETERS, n=2, r=OPTIMUM["r"])
    assert minimize(x0=[100], method="trust-exact", tol=1e-9, **objective).x == pytest.approx([OPTIMUM["Q"]])
    assert objective["fun"]([-1]) == np.inf
    with pytest.raises(InputError, match="one value for each of Q"):
        objective["fun"]([1, 2])
    with pytest.raises(InputError, match="no value for n"):
        kernel.objective(**PARAMETERS)
    with pytest.raises(InputError, match="one scenario"):
        kernel.objective(**PARAMETERS, n=[1, 2])
