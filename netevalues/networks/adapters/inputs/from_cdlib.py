"""cdlib clusterings."""

from dataclasses import replace
from typing import Any

from netevalues._utils.errors import InputError
from netevalues._utils.optional import is_instance
from netevalues.networks.data.partition import NodeLabels, from_node_sets


def is_clustering(value: Any) -> bool:
    """Whether `value` is what one of cdlib's algorithms returns."""
    return is_instance(value, "cdlib.classes.clustering", "Clustering")


def to_labels(clustering: Any) -> NodeLabels:
    """Each node's community, numbered as cdlib lists them."""
    if is_instance(clustering, "cdlib", "EdgeClustering"):
        raise InputError("an EdgeClustering groups links; give a NodeClustering")
    return replace(from_node_sets(dict(enumerate(clustering.communities))), found_by_search=True)
