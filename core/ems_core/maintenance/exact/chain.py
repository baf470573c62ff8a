"""The reachable states of a tiny network, and the linear algebra of a policy on them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve_triangular

from ems_core.base.arrays import Floats, Ints
from ems_core.base.errors import InputError
from ems_core.base.progress import Progress
from ems_core.dispatch.exact.krylov import gmres, length_of
from ems_core.maintenance.exact.model import (
    Network,
    States,
    act,
    at_home,
    decode,
    encode,
    outcomes,
    working,
)

Choices = Callable[[States], tuple[Ints, Ints]]  # as `actions` answers
_CHUNK = 8192  # states between two looks for Cancel
_KRYLOV_STEPS = 40


@dataclass(frozen=True)
class Graph:
    """States before a decision lead by actions to `posts`, and those by chance to states."""

    states: Ints  # codes
    posts: Ints  # codes, in the order of `_progress_rank`
    start: int  # the post with all machines working and all engineers at home
    chances: sparse.csr_array  # posts x states
    first: Ints  # by state: its first action
    orders: Ints  # by action
    costs: Floats  # by action
    leads_to: Ints  # by action: a post

    def chain(self, chosen: Ints) -> sparse.csr_array:
        """From post to post, with one action chosen in each state."""
        steps, size = self.chances, len(self.posts)
        columns = self.leads_to[chosen][steps.indices]
        chain = sparse.csr_array((steps.data.copy(), columns, steps.indptr.copy()), (size, size))
        chain.sum_duplicates()
        return chain


class _Seen:
    def __init__(self) -> None:
        self.codes = np.array([np.iinfo(np.int64).max])  # sorted, with an end mark

    def add(self, codes: Ints) -> Ints:
        """Those that are new."""
        codes = np.sort(codes)
        at = np.searchsorted(self.codes, codes)
        new = (self.codes[at] != codes) & (np.diff(codes, prepend=-1) > 0)
        self.codes = np.insert(self.codes, at[new], codes[new])
        return np.asarray(codes[new])


def explore(
    network: Network,
    choices: Choices,
    progress: Progress,
    own_homes: bool = False,
    also_from: Ints | None = None,
) -> Graph:
    """All that `choices` can reach from the start, and from the posts `also_from`."""
    start = encode(network, at_home(network), own_homes)
    seen_posts, seen_states = _Seen(), _Seen()
    queue = seen_posts.add(start if also_from is None else np.r_[start, also_from])
    steps: list[tuple[Ints, Ints, Ints, Ints, Floats]] = []
    decisions: list[tuple[Ints, Ints, Ints, Floats, Ints]] = []
    done = 0
    while len(queue):
        progress.check()
        codes, queue = queue[:_CHUNK], queue[_CHUNK:]
        posts = decode(network, codes)
        rows, after, chances = outcomes(network, posts)
        reached = encode(network, after, own_homes)
        steps.append((codes, _progress_rank(network, posts), np.bincount(rows), reached, chances))
        new = seen_states.add(reached)
        for at in range(0, len(new), 4 * _CHUNK):
            progress.check()
            codes = new[at : at + 4 * _CHUNK]
            states = decode(network, codes)
            rows, orders = choices(states)
            after, charges = act(network, states.take(rows), orders)
            led_to = encode(network, after, own_homes)
            decisions.append((codes, np.bincount(rows), orders.astype("i1"), charges.cost, led_to))
            queue = np.r_[queue, seen_posts.add(led_to)]
        done += len(reached)
        progress.report(done / network.size, "Listing the situations")
    post_codes, ranks, counts, reached, chances = map(np.concatenate, zip(*steps, strict=True))
    progress.check()
    state_codes, options, orders, costs, led_to = map(np.concatenate, zip(*decisions, strict=True))
    steps.clear()
    decisions.clear()
    progress.check()
    order = np.argsort(ranks, kind="stable")
    columns = positions(state_codes, reached, progress)
    matrix = sparse.csr_array((chances, columns, np.r_[0, np.cumsum(counts)]))
    post_codes = post_codes[order]
    return Graph(
        states=state_codes,
        posts=post_codes,
        start=int(np.argmax(post_codes == start)),
        chances=matrix[order],
        first=np.cumsum(options) - options,
        orders=orders,
        costs=costs,
        leads_to=positions(post_codes, led_to, progress),
    )


def positions(codes: Ints, wanted: Ints, progress: Progress) -> Ints:
    """Where each of `wanted` stands in `codes`, which must hold it."""
    progress.check()
    order = np.argsort(codes)
    ordered, found = codes[order], np.empty_like(wanted)
    for at in range(0, len(wanted), 32 * _CHUNK):
        progress.check()
        part = slice(at, at + 32 * _CHUNK)
        found[part] = order[np.searchsorted(ordered, wanted[part])]
    return found


def _progress_rank(network: Network, posts: States) -> Ints:
    """Without a new failure this never rises, so such steps make a triangular matrix."""
    broken, waiting = (~working(network, posts)).sum(axis=1), (posts.age >= 0).sum(axis=1)
    return np.asarray((broken << 50) + (waiting << 40) + posts.left.sum(1) - posts.age.sum(1))


def solve_linear(
    chain: sparse.csr_array,
    right: Floats,
    progress: Progress,
    guess: Floats | None = None,
    transposed: bool = False,
) -> Floats:
    """x = right + chain @ x, by GMRES on a Gauss-Seidel sweep.

    A sweep covers all that happens between two failures, so rare failures do not slow it.
    """
    progress.check()
    sides = [sparse.tril(chain, -1), sparse.triu(chain, 1)]
    quiet, rest = (side.T if transposed else side for side in sides)
    scale = sparse.diags_array(1 / (1 - chain.diagonal()))
    progress.check()
    triangle = sparse.csc_array(sparse.eye_array(len(right)) - scale @ quiet)
    rest = sparse.csr_array(scale @ rest)

    def sweep(values: Floats) -> Floats:
        progress.check()
        swept: Floats = spsolve_triangular(
            triangle, values, lower=not transposed, overwrite_A=True, unit_diagonal=True
        )
        return swept

    def system(values: Floats) -> Floats:
        return values - sweep(rest @ values)

    target = sweep(scale @ right)
    found: Floats = np.zeros(len(right)) if guess is None else guess
    for _ in range(50):
        # Rounding errors grow with the answer, which may be far larger than `right`.
        enough, miss = (
            1e-13 * max(length_of(found), 100 * length_of(target)),
            target - system(found),
        )
        if length_of(miss) <= enough:
            return found
        found = found + gmres(system, miss, enough / 2, _KRYLOV_STEPS)
    raise InputError(
        "The exact model's equations did not settle. Use a longer time step, or give later "
        "costs less weight."
    )


def long_run(chain: sparse.csr_array, start: int, progress: Progress) -> Floats:
    """The share of time in each state. A policy may settle in one of several closed classes."""
    count, classes = connected_components(chain, connection="strong")
    rows, columns = chain.nonzero()
    leaving = classes[rows[classes[rows] != classes[columns]]]
    closed = np.setdiff1d(np.arange(count), leaving)
    entered = 1.0 * (np.arange(len(classes)) == start)
    if len(closed) > 1:
        passing = np.flatnonzero(np.isin(classes, leaving))
        visits = solve_linear(chain[passing][:, passing], entered[passing], progress, None, True)
        entered = visits @ chain[passing]
    shares = np.zeros(len(classes))
    for number in closed:
        members = np.flatnonzero(classes == number)
        inner, visits = chain[members][:, members], np.ones(len(members))
        if len(members) > 1:  # between two visits to the first member
            onward = inner[:1, 1:].toarray()[0]
            visits[1:] = solve_linear(inner[1:, 1:], onward, progress, None, True)
        weight = entered[members].sum() if len(closed) > 1 else 1.0
        shares[members] = weight * np.maximum(visits, 0) / visits.sum()
    return shares
