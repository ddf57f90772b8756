"""The grids on which both routes of the degree null spread their prior. Any are valid."""

import math

import numpy as np

from netevalues._utils.arrays import Floats

_STRONGEST_BETA = 12.0  # odds of e¹² for a link inside a group: as good as no links between
_BETA_RATIO = 1.1  # the nearest rung loses under 0.3 % of the evidence
_SHAPE_RATIO = 3.0  # the evidence changes slowly with the shape


def log_odds(links: float) -> Floats:
    """Values of β, the log odds for a link inside a group: the negative ones, then the positive."""
    weakest = 2 / math.sqrt(links)  # moves the inside count by at most one σ
    betas = weakest * _BETA_RATIO ** np.arange(math.log(_STRONGEST_BETA / weakest, _BETA_RATIO))
    return np.append(-betas, betas)


def gamma_shapes(links: float) -> Floats:
    """Shapes of the Gamma factors by which blocks vary."""
    return _SHAPE_RATIO ** np.arange(math.log(links, _SHAPE_RATIO) + 1)
