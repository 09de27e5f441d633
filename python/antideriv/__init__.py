"""Integrals of products of powers of polynomials: on arrays, to proved digits, or as closed forms.

>>> import antideriv
>>> antideriv.integrate("1/sqrt(a + x^2)", 0, 4, a=[1, 4, 9])
array([2.09471255, 1.44363548, 1.09861229])
>>> print(antideriv.integrate("4/(1+x^2)", 0, 1, digits=30))
3.14159265358979323846264338328
>>> print(antideriv.reduce("x/sqrt(1+x^2)"))
sqrt(1 + x^2)
"""
from ._antiderivative import Antiderivative, antiderivative
from ._arrays import Result
from ._enclosure import ComplexEnclosure, Enclosure
from ._errors import (ConditionWarning, DivergentError, DomainError, Error, LimitError, ParseError, Status,
                      UnsupportedError)
from ._forms import ClosedForm, closed_form, reduce
from ._integrals import Gradient, family, gradient, integrate, inverse, moments
from ._native import version
from ._special import (appell_f1, carlson_rd, carlson_rf, carlson_rj, ellint_e, ellint_f, ellint_k, ellint_pi, hyp2f1,
                       lauricella_fd)

__version__ = version
del version

__all__ = [
    "Antiderivative", "ClosedForm", "ComplexEnclosure", "ConditionWarning", "DivergentError", "DomainError",
    "Enclosure", "Error", "Gradient", "LimitError", "ParseError", "Result", "Status", "UnsupportedError",
    "antiderivative", "appell_f1", "carlson_rd", "carlson_rf", "carlson_rj", "closed_form", "ellint_e", "ellint_f",
    "ellint_k", "ellint_pi", "family", "gradient", "hyp2f1", "integrate", "inverse", "lauricella_fd", "moments",
    "reduce",
]

for _name in __all__:
    globals()[_name].__module__ = __name__
