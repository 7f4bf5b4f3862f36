"""Ask one question again for many plausible sets of inputs."""

import math
import os
import warnings
from collections.abc import Callable, Mapping
from typing import Any, overload

import numpy as np

from ... import _checks as check
from ..._checks import Array
from ..._warnings import FiberlifeWarning, warn
from ._inputs import Uncertain
from ._result import Answer

_FEWEST_DRAWS = 40
# Ranking the inputs needs less precision than the interval does.
_INFLUENCE_DRAWS = 100
_PATIENCE = 1.0  # seconds before a progress bar appears


@overload
def propagate(
    question: Callable[..., Mapping[str, Any]],
    inputs: Mapping[str, Any],
    *,
    draws: int = ...,
    seed: int = ...,
    confidence: float = ...,
    progress: bool = ...,
) -> dict[str, Answer]: ...


@overload
def propagate(
    question: Callable[..., Any],
    inputs: Mapping[str, Any],
    *,
    draws: int = ...,
    seed: int = ...,
    confidence: float = ...,
    progress: bool = ...,
) -> Answer: ...


def propagate(
    question: Callable[..., Any],
    inputs: Mapping[str, Any],
    *,
    draws: int = 1000,
    seed: int = 0,
    confidence: float = 0.9,
    progress: bool = True,
) -> Answer | dict[str, Answer]:
    """Carry the uncertainty of the ``inputs`` through to the answer of a ``question``.

    ``question`` takes the inputs by name and returns a number, or a dict of numbers; the result
    is an :class:`Answer`, or a dict of them. An input is a fit, an :class:`Uncertain` number, or
    any fixed value. Inputs are drawn independently. A draw that the question refuses counts
    against both ends of the interval. A long run shows a bar, unless ``progress`` is False.

    The interval holds the doubt about these inputs only, and none about the model itself.

    >>> from fiberlife import Bend, Fiber, PowerLaw, ProofTest
    >>> from fiberlife.units import GPa, km, mm, year
    >>> proof = ProofTest(0.69 * GPa, dwell=0.1, unload_time=0.01)
    >>> def risk(break_rate, n):
    ...     fiber = Fiber.from_break_rate(break_rate, 2.3, PowerLaw(n), proof)
    ...     return fiber.failure_probability(Bend(15 * mm), 25 * year)
    >>> inputs = {"break_rate": Uncertain.from_count(100, 1e4 * km), "n": Uncertain(20, 18, 24)}
    >>> propagate(risk, inputs, draws=100).main_input
    'n'
    """
    if not isinstance(draws, int | np.integer) or draws < _FEWEST_DRAWS:
        raise ValueError(f"draws is {draws!r}: give a whole number, {_FEWEST_DRAWS} or more.")
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise ValueError(f"seed is {seed!r}: give a whole number, 0 or more.")
    tail = (1 - check.single("confidence", check.open_fraction("confidence", confidence))) / 2
    varying = [name for name, value in inputs.items() if hasattr(value, "resample")]
    if not varying:
        raise ValueError("No input is uncertain. Give a fit, or Uncertain(estimate, low, high).")

    best = {name: v.estimate if isinstance(v, Uncertain) else v for name, v in inputs.items()}
    first = question(**best)
    estimates = _numbers(first)
    seeds = np.random.SeedSequence(seed).generate_state(len(varying)).tolist()
    drawn = {name: inputs[name].resample(draws, s) for name, s in zip(varying, seeds, strict=True)}
    together = [dict(zip(drawn, row, strict=True)) for row in zip(*drawn.values(), strict=True)]
    alone = {
        name: [{name: value} for value in _probes(inputs[name], drawn[name], tail)]
        for name in (varying if len(varying) > 1 else [])
    }
    joint, *singles = _ask(question, best, [together, *alone.values()], estimates.size, progress)

    answers = []
    for column, estimate in enumerate(estimates.tolist()):
        values = joint[:, column]
        limits = _limits(values, tail)
        influence = {
            name: _limits(single[:, column], 0 if isinstance(inputs[name], Uncertain) else tail)
            for name, single in zip(alone, singles, strict=True)
        } or {varying[0]: limits}
        answered = values[~np.isnan(values)]
        ranked = _ranked(influence, answered)
        answers.append(
            Answer(estimate, *limits, confidence, answered, draws - answered.size, ranked)
        )
    return dict(zip(first, answers, strict=True)) if isinstance(first, Mapping) else answers[0]


def _numbers(answer: Any) -> Array:
    values = list(answer.values()) if isinstance(answer, Mapping) else [answer]
    if not all(isinstance(value, int | float | np.number) for value in values):
        raise ValueError(f"The question must give a number or a dict of numbers, not {answer!r}.")
    if np.isnan(values).any():
        raise ValueError(f"The question gave {answer!r}, which is not a number.")
    return np.array(values, dtype=float)


def _probes(uncertain: Any, drawn: list[Any], tail: float) -> list[Any]:
    """Values that show how far one input moves the answer."""
    if isinstance(uncertain, Uncertain):
        return [uncertain._quantile(p) for p in (tail, 0.25, 0.5, 0.75, 1 - tail)]
    return drawn[:: max(len(drawn) // _INFLUENCE_DRAWS, 1)]


def _ask(
    question: Callable[..., Any],
    best: dict[str, Any],
    batches: list[list[dict[str, Any]]],
    size: int,
    progress: bool,
) -> list[Array]:
    """For each batch, a row of answers for each change of inputs. A refusal is a row of NaN."""
    changes: Any = [change for batch in batches for change in batch]
    rows = np.full((len(changes), size), np.nan)
    reason = ""
    # tqdm's own switch, which its notebook bar does not heed.
    if progress and not os.environ.get("TQDM_DISABLE"):
        from tqdm.auto import tqdm

        changes = tqdm(changes, "Drawing", unit="draw", delay=_PATIENCE, leave=False)
    with warnings.catch_warnings():
        # The best estimate has given its warnings. A thousand draws need not repeat them.
        warnings.simplefilter("ignore", FiberlifeWarning)
        for index, change in enumerate(changes):
            try:
                rows[index] = _numbers(question(**best | change))
            except ValueError as error:
                reason = reason or str(error)
    answers = np.split(rows, np.cumsum([len(batch) for batch in batches[:-1]], dtype=int))
    if refused := int(np.isnan(answers[0][:, 0]).sum()):
        warn(
            f"{refused} of {len(batches[0])} draws had no answer, and the interval is widened "
            f"to allow for them. The first was refused thus: {reason}"
        )
    return answers


def _limits(values: Array, tail: float) -> tuple[float, float]:
    """Order statistics, since answers may be infinite. An unknown one may lie at either end."""
    known = np.sort(values[~np.isnan(values)])
    place = max(math.floor(tail * (values.size + 1) + 1e-9) - 1, 0) - (values.size - known.size)
    return (float(known[place]), float(known[-1 - place])) if place >= 0 else (-np.inf, np.inf)


def _ranked(
    influence: dict[str, tuple[float, float]], answers: Array
) -> dict[str, tuple[float, float]]:
    """Widest first, by the share of all the draws that each interval spans, which has no unit."""

    def span(name: str) -> tuple[bool, float]:
        low, high = influence[name]
        return high > low, float(np.sum((answers >= low) & (answers <= high)))

    return {name: influence[name] for name in sorted(influence, key=span, reverse=True)}
