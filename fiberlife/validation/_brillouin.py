"""Figures 1 to 4 of the readiness paper, and the numbers that it states beside them."""

from functools import partial

import numpy as np

from ..fracture import SILICA
from ..papers import brillouin as paper
from ..parts.route import brillouin_peak, brillouin_strain, strain_band
from ..units import GHz, percent
from ._claim import Claim

_PAGE = "parts/brillouin.ipynb"


def _figures(first: int, subject: str, frequency: float, planted: float) -> list[Claim]:
    """A reflectogram and its strain. ``planted`` is the strain in per cent, worked by hand."""
    peaks = brillouin_peak(paper.SCAN, paper.synthetic_spectra(frequency))
    strain = brillouin_strain(peaks, paper.REFERENCES, distance=paper.DISTANCE)
    pulled = paper.planted_peaks(frequency) == frequency
    figure = partial(Claim, status="illustrated")
    return [
        figure(
            item=f"Figure {first}",
            link=f"{_PAGE}#fig-readiness-{first}",
            subject=f"Brillouin spectra under {subject}: the peak in the pulled stretch",
            paper=f"{frequency / GHz:.2f} GHz",
            ours=float(np.mean(peaks, where=pulled)) / GHz,
            expected=frequency / GHz,
            tolerance=0.0005,
            unit="GHz",
            note="Synthetic spectra. The paper's frequency was planted, and the fit recovers it.",
        ),
        figure(
            item=f"Figure {first + 1}",
            link=f"{_PAGE}#fig-readiness-{first + 1}",
            subject=f"Strain along the three spliced fibres under {subject}",
            ours=float(np.mean(strain, where=pulled)) / percent,
            expected=planted,
            tolerance=0.001,
            unit="%",
            note="From the synthetic spectra; expected is the planted shift at 500 MHz per 1 %.",
        ),
    ]


def claims() -> list[Claim]:
    strong, light = f"{_PAGE}#a-strong-pull", f"{_PAGE}#a-light-pull"
    strains = np.linspace(0, 1, 100_001)
    bands = strain_band(strains * percent)
    band = partial(
        Claim,
        item="Section 2",
        status="calibrated",
        link=f"{_PAGE}#three-bands",
        tolerance=0.001,
        unit="%",
        note="Adopted from the paper, which quotes it from a manufacturer. It is not derived.",
    )
    area = np.pi * SILICA.diameter**2 / 4
    return [
        *_figures(1, "a strong pull", paper.STRONG_PULL, 0.48),
        *_figures(3, "a light pull", paper.LIGHT_PULL, 0.04),
        Claim(
            item="Section 2",
            subject="Strain for a shift from 10.84 to 11.08 GHz",
            status="reproduced",
            link=strong,
            paper="more than 0.45 %",
            ours=float(brillouin_strain(paper.STRONG_PULL, paper.UNSTRAINED)) / percent,
            expected=0.475,
            tolerance=0.025,
            unit="%",
            note="We read the paper as 0.45 to 0.50 %. It gives no coefficient, so we take the "
            "usual 0.05 MHz per microstrain.",
        ),
        Claim(
            item="Section 2",
            subject="Strain for a shift from 10.84 to 10.86 GHz",
            status="illustrated",
            link=light,
            paper="0.03 %",
            ours=float(brillouin_strain(paper.LIGHT_PULL, paper.UNSTRAINED)) / percent,
            expected=20 / 500,
            tolerance=0.0001,
            unit="%",
            note="Expected is 20 MHz at 500 MHz per 1 %. The paper gives its frequencies to "
            "10 MHz, or 0.02 %. So we agree within its rounding, but that is no evidence.",
        ),
        Claim(
            item="Section 2",
            subject="Strain under a load of 0.5 N",
            status="differs",
            link=light,
            paper="0.03 %",
            ours=paper.LIGHT_LOAD / area / SILICA.modulus / percent,
            expected=0.0566,
            tolerance=0.0001,
            unit="%",
            note="Ours is for bare 125 µm glass at 72 GPa. The paper's fibre kept its sheath, "
            "which may carry part of the load.",
            against="Hooke's law by hand",
        ),
        band(
            subject="Top of the safe band",
            paper="0.2 %",
            ours=float(strains[bands == "safe"].max()),
            expected=0.2,
        ),
        band(
            subject="Foot of the unacceptable band",
            paper="0.6 %",
            ours=float(strains[bands == "unacceptable"].min()),
            expected=0.6,
        ),
    ]
