"""The pricing and convolution models as an analyst would write them in NumPy and SciPy.

They are the baselines of oligopoly.py and production_cost.py: vectorised, in double precision, with no pruning and
no compiled code of their own. Equation numbers are those of Ruibal (2006).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, owens_t

Array = NDArray[np.float64]


@dataclass
class Fleet:
    """Units in merit order, and the backstop that serves whatever they cannot."""

    capacity: Array
    cost: Array
    mttf: Array
    mttr: Array
    backstop_price: float
    backstop_capacity: float = 0.0

    @property
    def up(self) -> Array:
        return self.mttf / (self.mttf + self.mttr)

    @property
    def costs(self) -> Array:
        return np.append(self.cost, self.backstop_price)


def pdf(z: Array) -> Array:
    density: Array = np.exp(-0.5 * z * z) / np.sqrt(2 * np.pi)
    return density


def cumulants(fleet: Fleet) -> list[Array]:
    """The units' share of the first four cumulants of the unmet load (5.10-5.13)."""
    c, p, q = fleet.capacity, fleet.up, 1 - fleet.up
    terms = -c * p, c**2 * p * q, c**3 * p * q * (p - q), c**4 * p * q * (1 - 6 * p * q)
    return [np.cumsum(term) for term in terms]


def marginal_unit_edgeworth(fleet: Fleet, mean: Array, sd: Array) -> Array:
    """Pr[J(t) = j] for each hour and unit, the backstop last (5.8, 5.9)."""
    k1, k2, k3, k4 = cumulants(fleet)
    k2 = k2 + sd[:, None] ** 2
    z = -(k1 + mean[:, None]) / np.sqrt(k2)
    met = ndtr(z) + pdf(z) * (
        k3 / k2**1.5 / 6 * (1 - z**2)
        + k4 / k2**2 / 24 * (3 * z - z**3)
        + k3**2 / k2**3 / 72 * (-15 * z + 10 * z**3 - z**5)
    )
    return np.diff(met, prepend=0, append=1)


def capacity_tables(fleet: Fleet) -> Iterator[Array]:
    """Yield the distribution of available capacity on a 1 MW grid, before and after each unit."""
    table = np.ones(1)
    yield table
    for size, up in zip(np.rint(fleet.capacity).astype(int), fleet.up):
        table = np.append((1 - up) * table, np.zeros(size)) + np.append(np.zeros(size), up * table)
        yield table


def prices(fleet: Fleet, firms: float, demand_slope: float, pdfcr: float) -> dict[str, Array]:
    """The price when each unit is marginal, for each way of bidding (5.24, 5.32, 5.36)."""
    d = fleet.costs
    stack = np.cumsum(np.append(fleet.capacity, fleet.backstop_capacity))
    peak = np.searchsorted(stack[:-1], pdfcr * stack[-2] * (1 - 1e-12))
    markup = np.triu((stack[:, None] / stack[:peak]) ** (firms - 1)) @ np.diff(d)[:peak]
    return {"bertrand": d, "cournot": d - stack / (firms * demand_slope), "sfe": d + markup}


def both_above(a: Array, b: Array, rho: Array) -> Array:
    """Pr[Z1 > a, Z2 > b] for standard normals with correlation rho."""
    a, b = np.where(a == 0, 1e-150, a), np.where(b == 0, 1e-150, b)
    s = np.sqrt(1 - rho**2)
    owen = owens_t(a, (b - rho * a) / (a * s)) + owens_t(b, (a - rho * b) / (b * s))
    probability: Array = (ndtr(-a) + ndtr(-b)) / 2 - owen - 0.5 * (a * b < 0)
    return probability


def joint_survival(fleet: Fleet, mean: Array, cov: Array, r: int, t: int) -> tuple[Array, Array, Array]:
    """Pr[J(r) > m, J(t) > l] and its two margins, by the bivariate expansion (6.9) in closed form."""
    c, p, q = fleet.capacity, fleet.up, 1 - fleet.up
    k1, k2, k3, _ = cumulants(fleet)
    decay = np.exp(-(1 / fleet.mttf + 1 / fleet.mttr) * abs(t - r))
    common = np.minimum.outer(np.arange(len(c)), np.arange(len(c)))
    k11 = cov[r, t] + np.cumsum(c**2 * p * q * decay)[common]
    k21 = np.cumsum(c**3 * p * q * (p - q) * decay)[common]
    sr, st = np.sqrt(k2 + cov[r, r])[:, None], np.sqrt(k2 + cov[t, t])[None, :]
    a, b = -(k1 + mean[r])[:, None] / sr, -(k1 + mean[t])[None, :] / st
    rho = k11 / (sr * st)
    s = np.sqrt(1 - rho**2)
    u, v = (a - rho * b) / s**2, (b - rho * a) / s**2
    density = pdf(a) * pdf(v * s) / s
    skew_r, skew_t = k3[:, None] / sr**3 / 6, k3[None, :] / st**3 / 6
    joint = (
        both_above(a, b, rho)
        + skew_r * ((a**2 - 1) * pdf(a) * ndtr(-v * s) - rho * density * (a + u))
        + skew_t * ((b**2 - 1) * pdf(b) * ndtr(-u * s) - rho * density * (b + v))
        + k21 / 2 * density * (u / (sr**2 * st) + v / (sr * st**2))
    )
    margin_r = ndtr(-a) + skew_r * (a**2 - 1) * pdf(a)
    margin_t = ndtr(-b) + skew_t * (b**2 - 1) * pdf(b)
    return joint, margin_r, margin_t


def average_price(fleet: Fleet, mean: Array, cov: Array, window: range, price: Array) -> tuple[Array, Array]:
    """Mean and variance of the load-weighted average over zero-based hours (6.2, 6.3).

    `price` holds one price curve a row. Covariances use the bivariate expansion's own margins.
    """
    hours = list(window)
    weight = mean[hours] / mean[hours].sum()
    pmf = marginal_unit_edgeworth(fleet, mean[hours], np.sqrt(np.diag(cov))[hours])
    first = pmf @ price.T
    variance = weight**2 @ (pmf @ price.T**2 - first**2)
    indicator_cov = np.zeros((len(fleet.capacity),) * 2)
    for i, r in enumerate(hours):
        for j, t in enumerate(hours[:i]):
            joint, margin_r, margin_t = joint_survival(fleet, mean, cov, r, t)
            indicator_cov += 2 * weight[i] * weight[j] * (joint - margin_r * margin_t)
    step = np.diff(price)
    return weight @ first, variance + ((step @ indicator_cov) * step).sum(axis=1)


def production_cost(fleet: Fleet, load: Array) -> dict[str, Array]:
    """Hourly expected price, unit energies and loss of load for an hourly load series."""
    load = np.maximum(load, 0)
    below = np.ceil(load).astype(int)
    price, unmet = np.zeros(len(load)), []
    for step, table in zip(np.diff(fleet.costs, prepend=0), capacity_tables(fleet)):
        index = np.minimum(below, len(table))
        short = np.append(0, np.cumsum(table))[index]
        unmet.append((load * short - np.append(0, np.cumsum(table * np.arange(len(table))))[index]).sum())
        price += step * short
    return {"price": price, "energy": -np.diff(unmet), "lolp": short, "eens": np.array(unmet[-1])}
