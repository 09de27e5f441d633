"""The gradient of the regularised incomplete beta function I_t(a, b), beside mpmath's numerical derivatives."""
import mpmath
import numpy as np

import antideriv

DENSITY = "x^(a-1) (1-x)^(b-1)"

a = np.array([2.5, 0.3, 40, 1e-3])
b = np.array([1.5, 0.7, 25, 6])
t = np.array([0.5, 0.9, 0.6, 0.01])

part, in_part = antideriv.gradient(DENSITY, 0, t, a=a, b=b)
whole, in_whole = antideriv.gradient(DENSITY, 0, 1, a=a, b=b)
share = part / whole
slopes = [(in_part[name] - share * in_whole[name]) / whole for name in ("a", "b")] + [in_part["to"] / whole]

mpmath.mp.dps = 40
print("derivative, antideriv and mpmath")
for row, point in enumerate(zip(a, b, t)):
    for name, order, ours in zip("abt", np.eye(3, dtype=int).tolist(), slopes):
        theirs = mpmath.diff(lambda a, b, t: mpmath.betainc(a, b, 0, t, regularized=True), point, order)
        print(f"{name} {ours[row]:20.12e} {float(theirs):20.12e}")
