"""The linear wake on a density ramp, from the full equations."""

from collections import namedtuple

import numpy as np

Driver = namedtuple("Driver", ["sigma_x", "sigma_xi", "centre", "amperes"])


def ramp_ez(zeta, ramp, probe, driver, dz=0.1):
    """E_z on the axis at z = `probe` of a `ramp` (n at z = 0, the z at which n is 1).

    It is in plasma units, from Maxwell's equations with no quasistatic approximation. Each Bessel
    mode k and frequency ω, with ε = 1 − n/ω², obeys

        (B′/ε)′ + (ω² − k²/ε) B = −k j/ε        E_z = (j − k B)/(iωε)

    and what the ramp scatters runs outwards. ω lies above the real axis, which makes it causal.
    """
    low, length = ramp
    period = 3 * zeta.max()
    omega = np.arange(0.5, 5 / driver.sigma_xi * period / (2 * np.pi))[:, None] * 2 * np.pi / period
    omega = omega + 8j / period
    nodes, weights = np.polynomial.legendre.leggauss(round(11 / driver.sigma_x))
    k, dk = (nodes + 1) * 2.25 / driver.sigma_x, weights * 2.25 / driver.sigma_x

    def per_epsilon(z):
        return 1 / (1 - np.interp(z, [0, length], [low, 1]) / omega**2)

    def row(z):
        """Of the differenced equation, in which light in vacuum has its true speed."""
        below, above = per_epsilon(z - dz / 2) / dz**2, per_epsilon(z + dz / 2) / dz**2
        centre = (2 * np.sin(omega * dz / 2) / dz) ** 2 - k**2 * per_epsilon(z) - below - above
        return below, centre, above, -k * per_epsilon(z) * np.exp(1j * omega * (z - probe))

    def eliminate(side, edge):
        """B beside the probe, as gain·B + offset, from all the nodes on that side."""
        places = probe + side * dz * np.arange(max(side * (edge - probe), 0) // dz + 3, 0, -1)
        beside, centre, _, source = row(places[0])
        half = -centre / (2 * beside)
        gain = half + np.sqrt(half**2 - 1)
        gain = np.where(np.abs(gain) < 1, gain, 1 / gain)
        driven = source / (centre + 2 * beside * np.cos(omega * dz))
        offset = driven * (np.exp(1j * omega * side * dz) - gain)
        for z in places:
            below, centre, above, source = row(z)
            inner, outer = (below, above) if side > 0 else (above, below)
            pivot = centre + outer * gain
            gain, offset = -inner / pivot, (source - outer * offset) / pivot
        return gain, offset

    below, centre, above, source = row(probe)
    (gain_below, from_below), (gain_above, from_above) = eliminate(-1, 0), eliminate(1, length)
    b = (source - below * from_below - above * from_above) / (
        centre + below * gain_below + above * gain_above
    )
    current = -2 * driver.amperes / 17045 * k * np.exp(-0.5 * (k * driver.sigma_x) ** 2) * dk
    spectrum = np.sqrt(2 * np.pi) * driver.sigma_xi * np.exp(-0.5 * (omega * driver.sigma_xi) ** 2)
    ez = ((1 - k * b) * per_epsilon(probe) / (1j * omega) * spectrum) @ current
    return 2 / period * (np.exp(-1j * np.outer(zeta - driver.centre, omega)) @ ez).real
