"""Reads printed closed forms back with SymPy and evaluates them with mpmath."""
import re

import mpmath as mp
import sympy
from sympy.parsing.mathematica import parse_mathematica

from program import output

mp.mp.dps = 30


def euler_integral(a, bs, c, xs, y=0):
    """FD and Phi1 for c > a > 0, after t = u^(1/a)."""
    def integrand(u):
        t = u ** (1 / a)
        weight = 1 if abs(c - a - 1) < 1e-25 else (1 - t) ** (c - a - 1) / (a * mp.beta(a, c - a)) if t < 1 else 0
        return weight * mp.exp(y * t) * mp.fprod((1 - x * t) ** -b for b, x in zip(bs, xs))
    return mp.quad(integrand, [0, 0.5, 1])


FUNCTIONS = {
    "sign": mp.sign, "elliptic_k": mp.ellipk, "expint": mp.expint,
    "Add": lambda *terms: mp.fsum(terms), "Mul": lambda *factors: mp.fprod(factors), "Pow": mp.power, "Abs": abs,
    "Tuple": lambda *items: items, "TupleArg": lambda *items: items, "hyper": mp.hyper, "Ei": mp.ei, "Si": mp.si,
    "Ci": mp.ci, "elliptic_f": mp.ellipf, "elliptic_e": mp.ellipe, "elliptic_pi": mp.ellippi,
    "lowergamma": lambda a, z: z**a / a * mp.hyp1f1(a, a + 1, -z), "lauricella_fd": euler_integral,
    "appellf1": lambda a, b1, b2, c, x, y: euler_integral(a, [b1, b2], c, [x, y]),
    "humbert_phi1": lambda a, b, c, x, y: euler_integral(a, [b], c, [x], y),
    "Hypergeometric2F1": mp.hyp2f1, "EllipticF": mp.ellipf, "EllipticE": mp.ellipe, "EllipticPi": mp.ellippi,
    "AppellF1": lambda a, b1, b2, c, x, y: euler_integral(a, [b1, b2], c, [x, y]), "Erf": mp.erf,
    "hyp2f1": mp.hyp2f1, "ellint_f": mp.ellipf, "ellint_e": mp.ellipe, "ellint_pi": mp.ellippi,
    "appell_f1": lambda a, b1, b2, c, x, y: euler_integral(a, [b1, b2], c, [x, y]),
}


def value(tree, names):
    if tree.is_Symbol:
        return mp.mpmathify(names[tree.name])
    if tree in (sympy.oo, -sympy.oo):
        return mp.mpf(float(tree))
    if tree.is_Atom or isinstance(tree, sympy.CRootOf):
        return mp.mpmathify(tree.evalf(40))
    if isinstance(tree, sympy.RootSum):
        roots = mp.polyroots([value(c, names) for c in tree.poly.all_coeffs()], maxsteps=200, extraprec=200)
        return mp.fsum(value(tree.fun.expr, {**names, tree.fun.variables[0].name: root}) for root in roots)
    name = type(tree).__name__
    return (FUNCTIONS.get(name) or getattr(mp, name))(*[value(operand, names) for operand in tree.args])


def braces(text):
    """The first {...} group and what follows it."""
    depth = 0
    for end, character in enumerate(text):
        depth += {"{": 1, "}": -1}.get(character, 0)
        if depth == 0:
            return text[1:end], text[end + 1:]
    raise ValueError(text)


def from_text(text):
    return sympy.sympify(text, {"root_of": sympy.CRootOf})


def from_latex(text):
    for latex, plain in [(r"\left", ""), (r"\right", ""), (r"\,", "*"), (r" \mid ", ","), (";", ","),
                         ("{}_2F_1", "hyp2f1"), ("F_1", "appell_f1"), (r"\Pi", "ellint_pi"), (r"\pi", "pi"),
                         (r"\operatorname{artanh}", "atanh"), (r"\operatorname{arsinh}", "asinh"), (r"\arc", "a")]:
        text = text.replace(latex, plain)
    text = re.sub(r"\b([FE])\(", lambda found: f"ellint_{found[1].lower()}(", text)
    text = re.sub(r"\\operatorname\{(\w+)\}", r"\1", text)
    while r"\frac" in text:
        before, after = text.split(r"\frac", 1)
        top, after = braces(after)
        bottom, after = braces(after)
        text = f"{before}(({top})/({bottom})){after}"
    return from_text(text.replace("\\", "").replace("{", "(").replace("}", ")").replace("RootOf", "root_of"))


def with_names(read, where, between):
    """A reader of 'formula where r1 = ..., s1 = ...'."""
    def read_all(text):
        formula, _, definitions = re.sub(r"\b([rs])_\{(\d+)\}", r"\1\2", text).partition(where)
        tree = read(formula)
        for definition in reversed(re.split(between + r"(?=[rs]\d+ = )", definitions) if definitions else []):
            name, part = definition.split(" = ", 1)
            tree = tree.xreplace({sympy.Symbol(name): read(part)})
        return tree
    return read_all


READERS = {"text": with_names(from_text, " where ", ", "), "sympy": sympy.sympify, "mathematica": parse_mathematica,
           "latex": with_names(from_latex, r"\quad\text{where}\quad ", r",\\quad ")}


def reduced(integrand, *flags, notation="sympy"):
    """The formula as a SymPy tree, and the remarks under it."""
    formula, *remarks = output("reduce", integrand, "--format", notation, *flags).splitlines()
    return READERS[notation](formula), remarks


def difference(tree, start, end, **names):
    return value(tree, {"x": end, **names}) - value(tree, {"x": start, **names})
