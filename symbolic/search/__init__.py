"""The refuter's parts. Floats and heuristics propose points; only `Problem.judge` confirms one."""
