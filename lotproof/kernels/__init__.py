"""Generated kernels of the bundled models. Importing one does not import sympy."""
