"""The extreme of a response, from its extremes in a set of seeds.

A sample is scaled to mean 0 and deviation 1, and the GEV is written as F(x) = exp(-rate g(x)), with
g(x) = (1 + shape x/scale)^(-1/shape). Shape 0 is Gumbel's, and a positive shape has a heavy tail. In this form the
most likely rate is n/sum(g), and the rate's posterior is a gamma distribution.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.optimize import brentq, minimize

from leeside.conventions import Floats

Distribution = Literal["gumbel", "gev"]
FEWEST_SEEDS = 5
_WILDEST_SHAPE = 0.5  # beyond it a GEV's variance is infinite, or its likelihood is irregular
_GUMBEL_SHAPE = 1e-12
_UNLIKELY = 0.002  # a sample less likely than this under its own fit gets a caveat


class Extreme(NamedTuple):
    value: float
    caveat: str | None
    distribution: Distribution = "gumbel"  # that of a fit's interval


def _log_g(scaled: ArrayLike, shape: ArrayLike, scale: ArrayLike) -> Floats:
    """Outside the distribution's range it is infinite."""
    with np.errstate(divide="ignore"):
        return np.asarray(-np.log1p(np.maximum(np.multiply(shape, scaled) / scale, -1)) / shape, float)


def _profile(scaled: Floats, shape: float, scales: Floats) -> tuple[Floats, Floats]:
    """For each scale: the log-likelihood at the best rate, to a constant, and the logarithm of sum(g)."""
    log_g = _log_g(scaled, shape, scales[:, None])
    possible = (np.abs(log_g) < 600).all(axis=1)
    log_g[~possible] = 0
    log_sum = np.log(np.exp(log_g).sum(axis=1))
    likelihood = (1 + shape) * log_g.sum(axis=1) - len(scaled) * (np.log(scales) + log_sum)
    return np.where(possible, likelihood, -1e300), log_sum


@dataclass(frozen=True)
class Fit:
    """A distribution of maxima, by maximum likelihood. `spread` is 0 if all are the same."""

    centre: float
    spread: float
    shape: float = _GUMBEL_SHAPE
    scale: float = 1.0
    rate: float = 1.0

    @property
    def is_wild(self) -> bool:
        return not abs(self.shape) < _WILDEST_SHAPE

    def quantile(self, probability: ArrayLike) -> Floats:
        reduced = np.expm1(-self.shape * np.log(-np.log(probability) / self.rate)) / self.shape
        return self.centre + self.spread * self.scale * reduced


def fit_maxima(maxima: Floats, distribution: Distribution) -> Fit:
    if len(maxima) < FEWEST_SEEDS or not np.isfinite(maxima).all():
        raise ValueError(f"a fit needs {FEWEST_SEEDS} or more finite values")
    return _fit(np.asarray(maxima, float).tobytes(), distribution)


@lru_cache(maxsize=128)
def _fit(content: bytes, distribution: Distribution) -> Fit:
    """A search, its tests of the tail and its interval all ask for the same fits."""
    from scipy import stats

    maxima = np.frombuffer(content)
    centre, spread = float(maxima.mean()), float(maxima.std())
    if spread <= 1e-9 * abs(centre):
        return Fit(float(maxima.max()), 0.0)
    scaled = (maxima - centre) / spread
    shape, scale = _GUMBEL_SHAPE, float(stats.gumbel_r.fit(scaled)[1])
    if distribution == "gev":
        best = minimize(
            lambda at: -_profile(scaled, at[0] or _GUMBEL_SHAPE, np.exp(at[1:]))[0][0],
            [0.0, math.log(scale)],
            method="Nelder-Mead",
            bounds=[(-0.6, 0.6), (None, None)],
            options={"initial_simplex": [0.0, math.log(scale)] + 0.1 * np.eye(3, 2), "xatol": 1e-5, "fatol": 1e-6},
        )
        shape, scale = float(best.x[0]) or _GUMBEL_SHAPE, math.exp(best.x[1])
    return Fit(centre, spread, shape, scale, len(scaled) / float(np.exp(_log_g(scaled, shape, scale)).sum()))


def _has_heavier_tail(maxima: Floats, fit: Fit, probability: float) -> bool:
    """Whether too many seeds pass the quantile, or the highest is too high, for the fit to be believed."""
    beyond = int(np.sum(maxima > fit.quantile(probability)))
    too_many = beyond > 0 and special.bdtrc(beyond - 1, len(maxima), 1 - probability) < _UNLIKELY
    return bool(too_many or maxima.max() > fit.quantile((1 - _UNLIKELY) ** (1 / len(maxima))))


def outgrows_gumbel(maxima: Floats) -> bool:
    """Whether a GEV with a heavier tail is far more likely. Gumbel's own samples give this 1 time in 25."""
    gumbel = fit_maxima(maxima, "gumbel")
    if not gumbel.spread:
        return False

    def likelihood(shape: float, scale: float) -> float:
        return float(_profile((maxima - gumbel.centre) / gumbel.spread, shape, np.array([scale]))[0][0])

    plain = likelihood(_GUMBEL_SHAPE, gumbel.scale)
    slope = (likelihood(1e-4, gumbel.scale) - plain) / 1e-4
    if slope < math.sqrt(len(maxima)):  # under a standard deviation of that slope, so the slow fit is spared
        return False
    gev = fit_maxima(maxima, "gev")
    return gev.shape > 0 and 2 * (likelihood(gev.shape, gev.scale) - plain) > 2.71  # a one-sided test at 0.95


def fitted_maximum(
    maxima: Floats, probability: float, distribution: Distribution, ceiling: float = math.inf
) -> Extreme:
    """The value that a seed's maximum stays below with this probability.

    A maximum at the `ceiling` hides how far it would have gone. A fit in doubt is never milder than a count. A lowering
    meets few waves at the surface, so its maxima are often a floor with a long tail, which Gumbel's fit misses.
    """
    fit, doubt = fit_maxima(maxima, distribution), None
    if fit.is_wild:
        fit, doubt = fit_maxima(maxima, "gumbel"), "no GEV distribution fits the seeds, and Gumbel's stands in"
    elif distribution == "gumbel" and outgrows_gumbel(maxima):
        distribution, doubt = "gev", "the seeds have a heavier tail than Gumbel's"
    elif fit.spread and _has_heavier_tail(maxima, fit, probability):
        doubt = "the worst seeds lie beyond the fitted distribution"
    if maxima.max() >= ceiling:
        doubt = "a line went slack in some seeds"
    value = float(fit.quantile(probability))
    if doubt is None:
        return Extreme(value, None, distribution)
    counted = float(np.quantile(maxima, probability, method="higher"))
    return Extreme(max(value, counted), f"{doubt}, so the worse of the fit and a count is used", distribution)


def quantile_bounds(maxima: Floats, probability: float, distribution: Distribution, levels: Sequence[float]) -> Floats:
    """Values that the true quantile lies below, with each level of confidence.

    They are quantiles of the posterior for a prior of 1/scale. For Gumbel's distribution that is an exact confidence
    bound. The GEV's shape is given an even prior from -0.5 to 0.5.
    """
    fit, count = fit_maxima(maxima, distribution), len(maxima)
    if not fit.spread:
        return np.full(len(levels), fit.centre)
    scaled, reach = (maxima - fit.centre) / fit.spread, 7 / math.sqrt(count)  # some eight standard errors
    shapes = np.array([_GUMBEL_SHAPE])
    if distribution == "gev":
        middle = np.clip(fit.shape, -_WILDEST_SHAPE, _WILDEST_SHAPE)
        edges = np.linspace(max(middle - reach, -_WILDEST_SHAPE), min(middle + reach, _WILDEST_SHAPE), 25)
        shapes = (edges[1:] + edges[:-1]) / 2 + _GUMBEL_SHAPE
    scales = fit.scale * np.exp(reach * np.linspace(-1, 1, 61))
    likelihood, log_sum = np.stack([_profile(scaled, shape, scales) for shape in shapes], axis=1)
    weight = np.exp(likelihood - likelihood.max()) * scales
    rows, columns = np.nonzero(weight > 1e-7 * weight.sum())
    weight, log_sum = weight[rows, columns] / weight[rows, columns].sum(), log_sum[rows, columns]

    def surplus(bound: float, level: float) -> float:
        ratio = np.exp(np.minimum(log_sum - _log_g(bound, shapes[rows], scales[columns]), 600))
        return float(weight @ special.gammainc(count, -math.log(probability) * ratio)) - level

    bounds = [brentq(surplus, -1e2, 1e7, (level,), xtol=1e-5, maxiter=500) for level in levels]
    return fit.centre + fit.spread * np.array(bounds)
