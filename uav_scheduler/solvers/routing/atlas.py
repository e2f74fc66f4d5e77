"""Indexing sites by their place on the map."""

import math

import numpy as np

from uav_scheduler.solvers.routing.kernels.layout import PLACE, STRIP, Atlas, Ints, Records
from uav_scheduler.solvers.routing.kernels.nearness import list_nearest

# On an even map, a square as wide as a strip holds this many sites.
_SITES_PER_SQUARE = 8


def atlas_of(sites: Records, chosen: Ints) -> Atlas:
    """Strips hold equally many sites, so they are narrow where a village crowds them together."""
    x, y = sites["x"][chosen], sites["y"][chosen]
    size = max(1, math.isqrt(_SITES_PER_SQUARE * len(chosen)))
    eastwards = x.argsort(kind="stable")
    firsts = np.arange(0, len(chosen), size)
    strips = np.empty(len(firsts), STRIP)
    strips["first"], strips["last"] = firsts, np.minimum(firsts + size, len(chosen))
    strips["west"], strips["east"] = x[eastwards[firsts]], x[eastwards[strips["last"] - 1]]
    order = eastwards[np.lexsort((y[eastwards], np.arange(len(chosen)) // size))]
    places = np.empty(len(chosen), PLACE)
    places["x"], places["y"], places["site"] = x[order], y[order], chosen[order]
    return Atlas(strips, places)


def nearest(atlas: Atlas, spots: Records, most: int) -> Ints:
    """For each spot, the `most` sites of the atlas that are nearest to it, in order."""
    found = np.empty((len(spots), min(most, len(atlas.places))), np.int64)
    if found.size:
        list_nearest(atlas, spots, found, np.empty(most))
    return found
