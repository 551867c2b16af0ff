"""A graph as a C99 function with no branch, which a compiler can inline into a loop and vectorise."""

import math
import re
from collections.abc import Sequence

from lotproof.codegen.approximations import Helper
from lotproof.codegen.printing import ATOM, LOGIC, UNARY, Printer, Text, call, helpers_in, identifiers, logic
from lotproof.codegen.program import Node, helper_value, needed
from lotproof.symbolic.errors import InputError

_AS_IN_SYMPY = "log sqrt floor pow erf erfc sin cos tan sinh cosh tanh asin acos atan atan2 asinh acosh atanh"
_FUNCTIONS = {
    **{name: name for name in _AS_IN_SYMPY.split()},
    "Abs": "fabs",
    "ceiling": "ceil",
    "exp": "lp_exp",
    "finite": "lp_finite",
    "gamma": "tgamma",
    "GammaSign": "lp_gamma_sign",
    "isnan": "lp_isnan",
    "Log1p": "log1p",
    "LogAbsGamma": "lgamma",
    "LogPower": "lp_log_power",
}
_PLAIN_NAMES = {
    **dict.fromkeys(("LowerShare", "UpperShare"), "the incomplete gamma function"),
    **dict.fromkeys(("LowerBeta", "UpperBeta"), "the incomplete beta function"),
}
_KEYWORDS = """alignas alignof asm auto bool break case char const constexpr continue default do double else enum extern
    false float for goto if inline int long nullptr register restrict return short signed sizeof static struct switch
    thread_local static_assert true typedef typeof union unsigned void volatile while"""
_MACROS = """DOMAIN INFINITY MAXFLOAT NAN NULL OVERFLOW PLOSS SING SNAN SNANF SNANL TLOSS UNDERFLOW WIN32 WIN64
    errno i386 linux math_errhandling mips sun unix"""
_RESERVED = {*_KEYWORDS.split(), *_MACROS.split(), *_FUNCTIONS.values(), "exp", "in", "out"}
_RESERVED_PREFIX = re.compile(r"(lp|LP|LOTPROOF|FP|M|MATH|FLT|DBL)_|HUGE")

PRELUDE = """\
#ifndef LP_PRELUDE
#define LP_PRELUDE
#include <math.h>
#include <stddef.h>

#if defined(__GNUC__)
#define LP_INLINE static inline __attribute__((always_inline, unused))
#else
#define LP_INLINE static inline
#endif

/* With gcc and glibc, -DLOTPROOF_LIBMVEC and -lmvec let loops call the vector math library. */
#if defined(LOTPROOF_LIBMVEC) && defined(__GLIBC__) && defined(__x86_64__) && !defined(__clang__)
#define LP_VECTOR __attribute__((simd("notinbranch")))
LP_VECTOR double exp(double);
LP_VECTOR double log(double);
LP_VECTOR double pow(double, double);
#if __GLIBC_PREREQ(2, 35)
LP_VECTOR double erf(double);
LP_VECTOR double log1p(double);
#endif
#endif

/* exp is many times slower where it underflows, so it is never asked to. */
LP_INLINE double lp_exp(double x)
{
    const double root = exp(x < -746.0 ? 0.0 : x < -700.0 ? 0.5 * x : x);
    return root * (x < -746.0 ? 0.0 : x < -700.0 ? root : 1.0);
}

LP_INLINE _Bool lp_finite(double x) { return fabs(x) < INFINITY; }
LP_INLINE _Bool lp_isnan(double x) { return x != x; }
LP_INLINE double lp_gamma_sign(double x) { return x < 0.0 && fmod(floor(x), 2.0) != 0.0 ? -1.0 : 1.0; }
LP_INLINE double lp_log_power(double a, double x) { return a == 0.0 ? 0.0 : a * log(x); }
#endif"""


class UnsupportedInCError(InputError):
    """A formula needs a function that C's math library does not have."""


class _CPrinter(Printer):
    def spell(self, node: Node, operands: list[Text]) -> Text:
        if isinstance(node.detail, float):
            code = repr(node.detail)
            code = code if math.isfinite(node.detail) else code.replace("inf", "INFINITY").replace("nan", "NAN")
            return Text(code, UNARY if code.startswith("-") else ATOM)
        if isinstance(node.detail, Helper):
            return call(f"lp_{node.detail.name}", operands)
        if node.operation in ("and", "or"):
            return logic("&" if node.operation == "and" else "|", node, operands)
        if node.operation == "not":
            return Text(f"(!{operands[0].within(ATOM)})")
        if node.operation == "select":
            return Text("{} ? {} : {}".format(*(operand.code for operand in operands)), LOGIC)
        if node.operation not in _FUNCTIONS:
            raise UnsupportedInCError(f"C lacks {_PLAIN_NAMES.get(node.operation, f'the function {node.operation}')}")
        return call(_FUNCTIONS[node.operation], operands)


def c_names(symbols: Sequence[str]) -> dict[str, str]:
    def is_reserved(word: str) -> bool:
        return word in _RESERVED or bool(_RESERVED_PREFIX.match(word) and not word.endswith("_"))

    return identifiers(symbols, is_reserved)


def point_function(name: str, symbols: Sequence[str], outputs: Sequence[Node], valid: Node | None = None) -> str:
    """`void name(const double *in, double *out)`, with NaN for every output unless `valid` holds."""
    names = c_names(symbols)
    nodes = [*outputs, valid] if valid else list(outputs)
    used = {str(node.detail) for node in needed(nodes) if node.operation == "input"}
    lines = [f"const double {names[symbol]} = in[{i}];" for i, symbol in enumerate(symbols) if symbol in used]
    statements, results = _statements(names, nodes)
    if valid:
        results = [f"{results[-1]} ? {result} : NAN" for result in results[:-1]]
    stores = [f"out[{position}] = {result};" for position, result in enumerate(results)]
    signature = f"LP_INLINE void {name}(const double *in, double *out)"
    return function(signature, [*(lines or ["(void)in;"]), *statements, *stores])


def helper_functions(nodes: Sequence[Node]) -> list[str]:
    """Each with a guard, so that sources can be joined."""
    definitions = []
    for helper in helpers_in(nodes):
        names = c_names([str(argument) for argument in helper.arguments])
        statements, (result,) = _statements(names, [helper_value(helper, unrolled=True)])
        signature = f"LP_INLINE double lp_{helper.name}({', '.join(f'double {name}' for name in names.values())})"
        guard = f"LP_{helper.name.upper()}"
        code = function(signature, [*statements, f"return {result};"])
        definitions.append(f"#ifndef {guard}\n#define {guard}\n/* {helper.summary} */\n{code}\n#endif")
    return definitions


def function(signature: str, lines: Sequence[str]) -> str:
    return "\n".join([signature, "{", *(f"    {line}" for line in lines), "}"])


def _statements(names: dict[str, str], nodes: Sequence[Node]) -> tuple[list[str], list[str]]:
    assignments, results = _CPrinter(names).lay_out(nodes)
    return [f"const {'_Bool' if a.is_condition else 'double'} {a.name} = {a.code};" for a in assignments], results
