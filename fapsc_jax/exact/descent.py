"""Depth-first branch and bound under one node, until it finds a plan or spends its budget."""

from types import ModuleType
from typing import Any

import jax
import jax.numpy as jnp
from jax import lax

from fapsc_jax.exact import arcs
from fapsc_jax.exact.relaxation import whole_prices
from fapsc_jax.exact.types import Array, Graph, Node, Outcome, Survey, Task
from fapsc_jax.exact.volume import Tuning, tune
from fapsc_jax.exact.windows import admission, clashes
from fapsc_jax.runtime.loops import get, put, repeat

_STACK = 64

_Carry = tuple[Any, Outcome, Array]  # the layout's space, the outcome so far, open nodes' depths


def descend(layout: ModuleType, graph: Graph, space: Any, task: Task) -> tuple[Any, Outcome]:
    """Search `task.node`. `layout` is `listed` or `masked`, and `space` its working memory."""

    def going(carry: _Carry) -> Array:
        out = carry[1]
        unspent = (out.steps < task.budget) | (out.nodes < 2)
        return (out.count > 0) & (out.count + 2 <= _STACK) & ~out.found & unspent

    def expand(carry: _Carry) -> _Carry:
        space, out, depths = carry
        top = out.count - 1
        node, depth = jax.tree.map(lambda stack: get(stack, top), (out.open, depths))
        space = layout.load(graph, space, depth, admission(graph, node))
        # The task's own node has every arc of the graph, so it is narrowed before it is tuned.
        glance = depth == 0
        tuned = tune(layout, graph, space, task._replace(node=node, stride=out.stride), glance)
        space, survey = _narrow(layout, graph, space, tuned, task.cutoff, depth)

        real = graph.need > 0
        alive = (tuned.bound <= task.cutoff) & ((survey.low <= survey.high) | ~real).all()
        clashing = clashes(graph, tuned.path.spots)
        found = alive & tuned.exact & (clashing == 0).all()
        carrier, part = _choose(graph, task, tuned, survey, clashing)
        parent = Node(
            low=jnp.where(real, survey.low, node.low),
            high=jnp.where(real, survey.high, node.high),
            multipliers=tuned.multipliers,
            bound=jnp.maximum(tuned.bound, node.bound),
            cause=jnp.where(found | glance, node.cause, carrier),
        )
        window = jnp.stack([get(parent.low, carrier), get(parent.high, carrier)])
        first, last = jnp.where(found | glance, window, part)
        parts = jnp.array([[window[0], first - 1], [last + 1, window[1]], [first, last]])

        def push(k: Array, carry: tuple[Any, Array]) -> tuple[Any, Array]:
            stacks, count = carry
            low, high = get(parts, k)
            child = parent._replace(
                low=put(parent.low, carrier, low), high=put(parent.high, carrier, high)
            )
            stacks = jax.tree.map(lambda s, x: put(s, count, x), stacks, (child, depth + 1))
            return stacks, count + (alive & (low <= high))

        (stack, depths), count = repeat(len(parts), push, ((out.open, depths), top))
        steps = (tuned.iterations + 8) * (space.node.count + 2 * len(real)) + graph.sink
        gain = jnp.minimum(parent.bound, task.cutoff) - node.bound
        # Nodes aim for a few times what recent ones gained.
        stride = jnp.where(glance, out.stride, 0.9 * out.stride + 0.3 * gain)
        record = get(out.gains, node.cause) + ~glance * jnp.array([gain, 1])
        out = Outcome(
            open=stack,
            count=count,
            found=found,
            spots=tuned.path.spots,
            steps=out.steps + steps,
            nodes=out.nodes + 1,
            stride=stride,
            gains=put(out.gains, node.cause, record),
        )
        return space, out, depths

    zero = jnp.int64(0)
    stack = jax.tree.map(lambda x: jnp.broadcast_to(x, (_STACK, *x.shape)), task.node)
    gains = jnp.zeros((len(graph.need), 2))
    out = Outcome(stack, zero + 1, jnp.bool_(False), task.node.low, zero, zero, task.stride, gains)
    return lax.while_loop(going, expand, (space, out, jnp.zeros(_STACK, jnp.int64)))[:2]


def _narrow(
    layout: ModuleType, graph: Graph, space: Any, tuned: Tuning, cutoff: Array, depth: Array
) -> tuple[Any, Survey]:
    """Drop each arc that would lift the bound past the cutoff."""
    prices = whole_prices(graph, tuned.multipliers)
    togo = arcs.plain(graph, layout.sweep(graph, space.node, prices, tuned.path.togo))
    space = space._replace(mass=tuned.path.mass)
    return layout.narrow(graph, space, prices, togo + prices.sum() - cutoff, depth, tuned.visits)


def _choose(
    graph: Graph, task: Task, tuned: Tuning, survey: Survey, clashing: Array
) -> tuple[Array, Array]:
    """The carrier to branch on, and the ends of the part of its window to search first."""
    mass = jnp.maximum(survey.mass, 1)
    below, at = survey.below / mass, survey.at / mass
    above = 1 - below - at
    # The median spot joins the lighter side. That side is then the heavier, and goes first.
    lower = ((below <= above) & (survey.median < survey.high)) | (survey.median == survey.low)
    share = jnp.where(lower, below + at, above + at)
    first = jnp.where(task.diving | ~lower, survey.median, survey.low)
    last = jnp.where(task.diving | lower, survey.median, survey.high)
    # A proof wants an even split. A dive wants a likely start that is not yet as good as fixed.
    merit = jnp.where(task.diving, jnp.where(at < 0.9, at, 0.01), share * (1 - share))

    # A path that has each carrier once can still break C. Placing a culprit outright rules it out.
    first, last = (jnp.where(tuned.exact, tuned.path.spots, end) for end in (first, last))
    merit = (jnp.where(tuned.exact, clashing, merit) + 1e-3) * task.weight
    carrier = jnp.argmax(graph.need * (1 + merit * (survey.low < survey.high)))
    return carrier, jnp.stack([get(first, carrier), get(last, carrier)])
