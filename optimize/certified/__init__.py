"""Proved lower bounds on a model's cost, by branch and bound over its whole domain."""
