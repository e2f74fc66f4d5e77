"""Finding the places near a spot, without a table of all distances."""

import math

from uav_scheduler.solvers.jit import inline, kernel, step
from uav_scheduler.solvers.routing.kernels.layout import (
    NONE,
    Atlas,
    Floats,
    Ints,
    Record,
    Records,
    Search,
)


@inline
def strip_at(atlas: Atlas, x: float) -> int:
    """The last strip that begins west of `x`, or else the first."""
    low, high = 0, len(atlas.strips)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if atlas.strips[middle].west < x else (low, middle)
    return low


@inline
def first_north_of(atlas: Atlas, strip: Record, y: float) -> int:
    low, high = strip.first, strip.last
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if atlas.places[middle].y < y else (low, middle)
    return int(low)


@inline
def keep_least(kept: Ints, keys: Floats, item: int, key: float) -> None:
    """Put an item among those with the least keys, in order, if it beats the last."""
    rank = len(kept) - 1
    if key >= keys[rank]:
        return
    while rank > 0 and keys[rank - 1] > key:
        kept[rank], keys[rank] = kept[rank - 1], keys[rank - 1]
        rank -= 1
    kept[rank], keys[rank] = item, key


@inline
def _search_strip(atlas: Atlas, strip: Record, at: Record, nearest: Ints, squared: Floats) -> bool:
    """Work north and south in turn. False if the whole strip is too far to matter."""
    across = max(0.0, strip.west - at.x, at.x - strip.east) ** 2
    if across >= squared[len(nearest) - 1]:
        return False
    north = first_north_of(atlas, strip, at.y)
    south = north - 1
    while south >= strip.first or north < strip.last:
        northwards = south < strip.first or (
            north < strip.last and atlas.places[north].y - at.y < at.y - atlas.places[south].y
        )
        place = atlas.places[north if northwards else south]
        north, south = north + northwards, south - (not northwards)
        along = (place.y - at.y) ** 2
        if across + along >= squared[len(nearest) - 1]:
            break
        keep_least(nearest, squared, place.site, (place.x - at.x) ** 2 + along)
    return True


@step
def _find_nearest(atlas: Atlas, at: Record, nearest: Ints, squared: Floats) -> None:
    for rank in range(len(nearest)):
        squared[rank] = math.inf
    own = strip_at(atlas, at.x)
    _search_strip(atlas, atlas.strips[own], at, nearest, squared)
    for away in range(1, len(atlas.strips)):
        useful = False
        for strip in (own - away, own + away):
            if 0 <= strip < len(atlas.strips):
                useful |= _search_strip(atlas, atlas.strips[strip], at, nearest, squared)
        if not useful:
            return


@kernel
def list_nearest(atlas: Atlas, spots: Records, nearest: Ints, squared: Floats) -> None:
    """Fill each spot's row with the atlas's nearest sites, in order. `squared` is scratch."""
    for spot in range(len(spots)):
        _find_nearest(atlas, spots[spot], nearest[spot], squared)


@inline
def find_neighbours(search: Search, sites: Records, task: int) -> None:
    if search.neighbours[task, 0] == NONE:
        _find_nearest(search.atlas, sites[task], search.neighbours[task], search.keys)
