"""Muraoka, Ohyoshi and Abé (1998), on toughness and the allowable stress."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..fracture import ExponentialLaw, History, PowerLaw, Tension
from ..papers import muraoka
from ..papers.muraoka import DESIGN_LIFE, LAW, design_fiber
from ..units import GPa, MPa, km
from ._claim import Claim
from ._muraoka import _DESIGN, _GROWTH, _REFERENCE

_RISK = -np.expm1(-1e-4)  # on 1 km: the paper does not state its allowed break rate


def _allowable(proof_stress: float, law: PowerLaw | ExponentialLaw = LAW) -> float:
    return float(design_fiber(proof_stress, law).allowable_stress(km, DESIGN_LIFE, _RISK))


def claims() -> list[Claim]:
    """The rows of Figure 13, and of sections 3.1.8 and 3.2.2."""
    exponents = range(20, 31)
    by_power = [_allowable(0.7 * GPa, PowerLaw(n, B=0)) for n in exponents]
    dry, humid = (
        design_fiber(1.5 * GPa, replace(LAW, toughness=toughness * MPa)).lifetime(
            Tension(0.48 * GPa, km), _RISK
        )
        for toughness in (0.9, 0.7)
    )
    worked = partial(Claim, item="Section 3.2.2", status="illustrated", against=_REFERENCE)
    return [
        Claim(
            item="Section 3.1.8",
            subject="Toughness in liquid nitrogen",
            status="calibrated",
            link=_GROWTH + "table-toughness",
            paper="0.80 ± 0.02 MPa √m",
            ours=LAW.toughness / MPa,
            expected=0.8,
            tolerance=0.02,
            unit="MPa √m",
            note="A measurement, which we adopt as the default. It is not derived.",
        ),
        Claim(
            item="Section 3.1.8",
            subject="Lifetime at the toughness of humid air (0.7 MPa √m) over that of dry (0.9)",
            status="reproduced",
            link=_GROWTH + "table-toughness",
            paper="no effect",
            ours=float(humid / dry),
            expected=1.0,
            tolerance=0.001,
            note="Table 3's fibre after a 1.5 GPa proof test, under 0.48 GPa.",
        ),
        *(
            worked(
                item="Figure 13",
                subject=f"Allowable stress after a {proof} MPa proof test",
                link=_DESIGN + "fig-muraoka-13",
                ours=_allowable(proof * MPa) / MPa,
                expected=expected,
                tolerance=0.001,
                unit="MPa",
                note="The paper does not state λ; we take 10⁻⁴ per km.",
            )
            for proof, expected in ((350, 143.127), (2300, 681.465))
        ),
        worked(
            item="Figure 13",
            subject="The same at 2300 MPa, by the power law with n = 25",
            link=_DESIGN + "fig-muraoka-13",
            ours=_allowable(2300 * MPa, PowerLaw(25, B=0)) / MPa,
            expected=721.9,
            tolerance=0.05,
            unit="MPa",
        ),
        worked(
            subject="The n above which the power law is unsafe, after a 0.7 GPa proof test",
            link=_DESIGN + "fig-matching-n",
            paper="25",
            ours=float(np.interp(_allowable(0.7 * GPa), by_power, exponents)),
            expected=25.0,
            tolerance=0.5,
            against="",
            note="For our λ of 10⁻⁴ per km. Other proof stresses and values of λ move it by "
            "about 2 either way.",
        ),
        worked(
            subject="Break rate in a 1.5 GPa proof test (equation 15)",
            link=_DESIGN + "table-proof-cost",
            ours=float(design_fiber(1.5 * GPa).break_rate * km),
            expected=1.03734,
            tolerance=5e-6,
            unit="per km",
        ),
        worked(
            subject="Breaks under the Atlantic cable's history, after that test",
            link=_DESIGN + "table-stage-risks",
            paper="left as work to be done",
            ours=float(design_fiber(1.5 * GPa).hazard(History(muraoka.SUBMARINE, km))),
            expected=1.69176e-7,
            tolerance=5e-13,
            unit="per km",
        ),
    ]
