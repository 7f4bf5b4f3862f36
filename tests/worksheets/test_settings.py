"""``--set NAME=VALUE``, as people type it."""

import pytest

from fiberlife.cli._settings import apply, read_parameters

CELL = """
from fiberlife.units import GPa, MPa, celsius, hour, km, m, mm, percent, second, year
lot = ""  # one lot
reading = {}
diameter = None
screened = True
gauge_length = 0.5 * m
stress_rate = 60 * MPa / second
proof_stress = 1.08 * GPa  # the test's
proof_length = 0 * km
break_rate = 0.01 / km
n = 21
n_range = (18, 24)
life = 25 * year
radius = 5 * mm
strain = 0.02 * percent
probability = 1e-6
ratings = {  # by temperature
    celsius(35): 200_000 * hour,
}
"""


def after(setting):
    parameters = read_parameters(CELL)
    apply(parameters, setting, {"decimal", "header_row", "coating_diameter"})
    return {name: each.value for name, each in parameters.items() if each.changed}


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("proof_stress=0.69 GPa", 0.69e9),
        ("proof_stress=0.69GPa", 0.69e9),
        ("proof_stress=690 * MPa", 0.69e9),
        ("proof_stress=6.9e8", 0.69e9),
        ("proof_stress=100 kpsi", 6.894757e8),
        ("stress_rate=30 MPa/s", 30e6),
        ("break_rate=0.02/km", 2e-5),
        ("break_rate=2e-5", 2e-5),
        ("gauge_length=20", 20),
        ("gauge_length=500 mm", 0.5),
        ("radius=0.0075", 0.0075),
        ("life=10 years", 315_576_000),
        ("strain=0.05 %", 5e-4),
        ("diameter=80 µm", 80e-6),
        ("probability=1E-4", 1e-4),
        ("n_range=17,22", (17, 22)),
        ("screened=no", False),
        ("ratings={70 °C: 30000 h}", {343.15: 1.08e8}),
        ("ratings={celsius(-5): 1 * year}", {268.15: 31_557_600}),
    ],
)
def test_a_value_reads_in_si_units(setting, expected):
    assert after(setting) == {setting.split("=")[0]: pytest.approx(expected)}


@pytest.mark.parametrize("name", ["007", "1.10", "=1+1", "<b>$5_a$", "None", "it's"])
def test_text_stays_text(name):
    assert after(f"lot={name}") == {"lot": name}


def test_an_option_of_the_reader_goes_to_the_reader():
    assert after("decimal=,") == {"reading": {"decimal": ","}}
    assert after("header_row=3") == {"reading": {"header_row": 3}}
    assert after("coating_diameter=245 um")["reading"] == {
        "coating_diameter": pytest.approx(245e-6)
    }


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("life=25", 'unit is missing. Write it like "25 . year"'),
        ("radius=7.5", "unit is missing"),
        ("proof_stress=690", "unit is missing"),
        ("proof_length=1000", "unit is missing"),
        ("break_rate=0.02", "unit is missing"),
        ("strain=0.05", "unit is missing"),
        ("ratings={70: 30000}", "unit is missing"),
        ("life=25 km", "wrong kind of unit"),
        ("break_rate=0.02 km", "wrong kind of unit"),
        ("n=20 mm", "wrong kind of unit"),
        ("proof_stress=0,69 GPa", "decimal point"),
        ("proof_stress=0.69 gigs", "'gigs' is not a unit"),
        ("n=", "not a number"),
        ("n=print(1)", "not a number"),
        ("n=9**9**9", "not a number"),
        ("n_range=20", "range of two"),
        ("screened=2", "True or False"),
        ("proof_stres=1 GPa", "Did you mean proof_stress"),
        ("radius", "NAME=VALUE"),
    ],
)
def test_refused(setting, words):
    with pytest.raises(ValueError, match=words):
        after(setting)


def test_the_comment_is_the_meaning():
    parameters = read_parameters(CELL)
    assert parameters["proof_stress"].meaning == "the test's"
    assert parameters["ratings"].text == "{celsius(35): 200_000 * hour}"
