"""A generated kernel under scipy.optimize, with its exact gradient and Hessian. This never imports sympy."""

from scipy.optimize import minimize

from lotproof.kernels import load

kernel = load("sajadieh_buyer")
parameters = {"D": 1000, "Ab": 25, "hb": 5, "pi": 30, "lam": 365 / 20}

if __name__ == "__main__":
    found = minimize(x0=[10, 100], method="trust-exact", **kernel.objective(**parameters))
    print(f"r = {found.x[0]:.2f}, Q = {found.x[1]:.2f}, cost {found.fun:.2f}")
