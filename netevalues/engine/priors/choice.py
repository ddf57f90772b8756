"""From the `prior` argument to a prior."""

from typing import Literal

from netevalues._utils.errors import InputError

from .adaptive import Adaptive
from .base import Prior
from .product import NML, Beta, ProductPrior

PriorName = Literal["adaptive", "uniform", "jeffreys", "nml"]
PriorLike = PriorName | Prior


def _named_beta(name: str, shape: float) -> Beta:
    prior = Beta(shape, shape)
    prior.name = name
    return prior


_NAMED: dict[PriorName, Prior] = {
    "adaptive": Adaptive(),
    "uniform": _named_beta("uniform", 1),
    "jeffreys": _named_beta("Jeffreys", 0.5),
    "nml": NML(),
}


def as_prior(prior: PriorLike) -> Prior:
    """The prior that `prior` names, or `prior` itself."""
    if isinstance(prior, Prior):
        return prior
    if isinstance(prior, str) and prior in _NAMED:
        return _NAMED[prior]
    raise InputError(
        f"prior={prior!r} is not known; use {', '.join(map(repr, _NAMED))}, "
        "Beta(a, b) or DiscretePrior(pmfs)"
    )


def as_product_prior(prior: PriorLike, purpose: str) -> ProductPrior:
    """The same, where `purpose` needs one of the paper's priors."""
    chosen = as_prior(prior)
    if not isinstance(chosen, ProductPrior):
        raise InputError(
            f"{purpose} needs a prior that does not depend on the total, which the {chosen.name} "
            "prior does; use 'uniform', 'jeffreys', 'nml', Beta(a, b) or DiscretePrior(pmfs)"
        )
    return chosen
