"""Rewrites a formula, and its derivatives, so that float64 keeps their digits. Nothing here knows a model."""
