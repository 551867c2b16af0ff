"""What to say when no small edit will do."""

from collections.abc import Iterable
from contextlib import suppress

import sympy as sp

from lotproof.audit.closed_forms import closed_form
from lotproof.symbolic.errors import InputError
from lotproof.symbolic.timelimit import OutOfTimeError, time_limit

# Factoring a larger expression takes long.
_MAX_OPERATIONS = 120


def simplest_difference(
    printed: sp.Expr, truth: sp.Expr, conditions: Iterable[sp.Basic] = (), *, seconds: float = 2.0
) -> sp.Expr:
    """`printed - truth`, in the shortest of a few equivalent forms."""
    forms = [printed - truth]
    with suppress(OutOfTimeError, InputError), time_limit(seconds):
        forms = [closed_form(forms[0], tuple(conditions))]
        if sp.count_ops(forms[0]) <= _MAX_OPERATIONS and not forms[0].has(sp.Piecewise):
            forms.append(sp.factor_terms(forms[0]))
            forms.append(sp.factor_terms(sp.expand_mul(forms[0], deep=False)))
            forms.append(sp.factor(forms[0]))
    return min(forms, key=sp.count_ops)
