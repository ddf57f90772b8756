"""The test of whether networks differ between conditions."""

from dataclasses import replace
from typing import Any

from netevalues._utils.errors import InputError
from netevalues._utils.progress import progress_bar
from netevalues._utils.seeds import Seed, choose_seed
from netevalues.engine import PriorLike
from netevalues.engine.dealing.design import design_of
from netevalues.provenance.repeats import Fingerprint, Provenance
from netevalues.results import dealt
from netevalues.results.learning import adaptive_or_learned

from .cohort import as_cohort, by_subject
from .patterns import compare
from .result import ComparisonEvidence


@progress_bar("Testing")
def network_comparison_test(
    networks: Any,
    conditions: Any,
    *,
    weight: bool | str | None = None,
    given: Any = None,
    prior: PriorLike = "adaptive",
    seed: Seed = None,
) -> ComparisonEvidence:
    """Test whether the networks of subjects differ between conditions, and where.

    Parameters
    ----------
    networks
        A list or dict of graphs on the same nodes, each in any form that `community_test` takes,
        or an array of subjects × nodes × nodes. The diagonal is ignored. Links are directed unless
        every network is symmetric.
    conditions
        A label for each subject, of two or more kinds: in order, or by name for a dict.
    weight
        By default the weights are compared if there are any, and a missing link weighs 0. False
        compares only which links are present. True also counts repeated links, and a name picks
        the link attribute or column.
    given
        A further label for each subject, such as its site or pair. Conditions are exchanged only
        among subjects that share it. For two scans of each person, give the person.
    prior
        "adaptive", or a `SequentialTest`'s `learned_prior()`, to bet on the differences that its
        earlier batches showed.
    seed
        For the random dealings; by default a fresh one.

    Returns
    -------
    ComparisonEvidence
        The evidence overall, with `links()`, `nodes()` and `plot()`.

    Raises
    ------
    InputError
        If the nodes differ between subjects, a value or a condition is missing, a subject is
        given twice, or no conditions can be exchanged.

    Notes
    -----
    The null hypothesis is that every dealing of the conditions to the subjects, within `given`,
    was equally likely whatever their networks. Links may depend on each other in any way.

    Examples
    --------
    >>> import numpy as np, netevalues as ne
    >>> networks = np.random.default_rng(0).normal(size=(30, 8, 8))
    >>> networks[15:, 2, 5] += 4
    >>> result = ne.network_comparison_test(networks, ["control"] * 15 + ["patient"] * 15, seed=0)
    >>> result.reject(), result.links().query("reject").index.tolist()
    (True, [(2, 5)])
    """
    chosen, (subjects, graphs) = adaptive_or_learned(prior, "conditions"), by_subject(networks)
    if len(subjects) < 2:
        raise InputError("a comparison needs two subjects or more; give a network for each")
    design = design_of(conditions, given, subjects, "subject")
    cohort = as_cohort(subjects, graphs, weight)
    comparison, families = compare(cohort, design, choose_seed(seed))
    within = "" if given is None else " within each given group"
    result = ComparisonEvidence(
        test="comparison",
        null=f"The networks do not depend on the conditions, which are exchangeable{within}.",
        alternative="Some links, some nodes or the overall strength differ between the conditions.",
        notes=(*cohort.notes, *dealt.design_notes(comparison)),
        further_sources=cohort.sources,
        _cohort=cohort,
        **dealt.shared_fields(comparison),
    )
    key = dealt.digest_of([*cohort.nodes, cohort.directed])
    prints = [source.fingerprint for source in cohort.sources if source.fingerprint]
    any_subject = Fingerprint(tuple(x.digests[0] for x in prints), None, (), prints[0].identifying)
    named = {f"{name} of {key}": family for name, family in families.items()}
    result = dealt.with_learning(result, named, Provenance(result.test, None, any_subject), chosen)
    return replace(result, fingerprint=None)  # each subject has its own
