"""From 2×k counts to evidence. Uses numpy and scipy only, and knows nothing of graphs."""

from .merging import e_bh, log_sum, log_threshold, to_evalue, to_pvalue
from .mixture import Member, Mixture, mixture_of
from .priors.base import Prior
from .priors.choice import PriorLike, PriorName, as_prior, as_product_prior
from .priors.product import Beta, DiscretePrior, ProductPrior
from .table import LazyLabels, Table, as_counts, make_rows, make_table
