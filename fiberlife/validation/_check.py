"""Compute every row, and refuse to go on if one has left its tolerance."""

from collections.abc import Iterable

from . import _aso, _brillouin, _iec, _ivanov, _muraoka, _muraoka_design, _readiness
from ._claim import STATUSES, Claim

_MODULES = {
    "aso": [_aso],
    "muraoka": [_muraoka, _muraoka_design],
    "iec": [_iec],
    "ivanov": [_ivanov],
    "readiness": [_brillouin, _readiness],
}


def check() -> dict[str, list[Claim]]:
    """Compute the rows of each paper afresh: its figures, then its tables, then its text.

    The keys are ``"aso"``, ``"muraoka"``, ``"iec"``, ``"ivanov"`` and ``"readiness"``. Raises
    ``AssertionError``, naming each row that has left its tolerance.
    """
    papers = {
        paper: sorted((claim for module in modules for claim in module.claims()), key=_place)
        for paper, modules in _MODULES.items()
    }
    failures = [
        f"{paper}, {claim.item} ({claim.subject}): got {claim.ours:.9g}, "
        f"expected {claim.expected:.9g} ± {claim.tolerance:.2g} {claim.unit}".rstrip()
        for paper, claims in papers.items()
        for claim in claims
        if not claim.holds
    ]
    if failures:
        raise AssertionError("\n  ".join(["These rows have left their tolerance:", *failures]))
    return papers


def counts(claims: Iterable[Claim]) -> dict[str, int]:
    """The number of rows with each status, in the order of ``STATUSES``."""
    statuses = [claim.status for claim in claims]
    return {status: statuses.count(status) for status in STATUSES}


def summary(claims: Iterable[Claim]) -> str:
    """The counts as a phrase.

    >>> summary([Claim(item="Figure 6", subject="The rig", status="described", link="")])
    '0 reproduced, 0 predicted, 0 calibrated, 0 illustrated, 0 differ and 1 described'
    """
    *first, last = (
        f"{count} {'differ' if status == 'differs' else status}"
        for status, count in counts(claims).items()
    )
    return f"{', '.join(first)} and {last}"


def _place(claim: Claim) -> tuple[int, list[str]]:
    kind, number = claim.item.split()
    # Padding puts Figure 10 after Figure 9, and an annex after both.
    parts = [part.zfill(2) if part.isdigit() else part for part in number.split(".")]
    return ["Figure", "Table", "Section"].index(kind), parts
