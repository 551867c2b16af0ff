"""Generated kernels of the bundled models. Importing or loading one does not import sympy.

`lotproof.kernels.<model>` is the NumPy kernel, and `load` gives the native one.
`python -m lotproof.kernels` generates them all again.
"""

from importlib.resources import files

from lotproof.codegen.kernel import Kernel, check_backend
from lotproof.symbolic.errors import unknown_name

__all__ = ["load"]


def load(name: str, backend: str | None = None) -> Kernel:
    """What `compile_kernel` gives for the bundled model of this name, without deriving the model."""
    folder = files(__name__)
    names = sorted(path.name.removesuffix(".c") for path in folder.iterdir() if path.name.endswith(".c"))
    if name not in names:
        raise unknown_name("model", str(name), names)
    check_backend(backend)
    python, c = (folder.joinpath(name + suffix).read_text(encoding="utf-8") for suffix in (".py", ".c"))
    return Kernel(python, None if backend == "numpy" else c, must_be_native=backend == "c")
