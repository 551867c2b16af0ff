"""Exact definite integrals of expressions that are smooth piece by piece."""
