"""Comoving distances in a curved universe with radiation, beside astropy's."""
import numpy as np
from astropy import units
from astropy.cosmology import LambdaCDM

import antideriv

INVERSE_RATE = "(radiation (1+z)^4 + matter (1+z)^3 + curvature (1+z)^2 + vacuum)^(-1/2)"

universe = LambdaCDM(H0=67.4, Om0=0.315, Ode0=0.675, Tcmb0=2.7255)
distance = antideriv.antiderivative(INVERSE_RATE, 0, 1100, radiation=universe.Ogamma0 + universe.Onu0,
                                    matter=universe.Om0, curvature=universe.Ok0, vacuum=universe.Ode0)
hubble_distance = universe.hubble_distance.to_value(units.Mpc)

redshifts = np.array([0.01, 0.5, 2, 10, 1100])
ours = hubble_distance * distance(redshifts)
theirs = universe.comoving_distance(redshifts).to_value(units.Mpc)
print("redshift, antideriv and astropy in Mpc")
for row in zip(redshifts, ours, theirs):
    print("{:7g} {:18.11f} {:18.11f}".format(*row))
print(f"redshift at 5000 Mpc: {distance.inverse(5000 / hubble_distance):.12f}")
