from pathlib import Path

import numpy as np
import pytest

import fiberlife as fl
from fiberlife.papers import brillouin as paper
from fiberlife.units import microstrain, percent, year

FEBUS = Path(__file__).parents[3] / "shared" / "samples" / "febus-g1-strain.bsl"

NOISES = {
    "scan": lambda random: random.uniform(-0.01, 0.01, 800),
    "lopsided scan": lambda random: random.uniform(-0.003, 0.009, 800),
    "wild": lambda random: random.normal(0, 0.05, 800),
    "oversampled": lambda random: np.repeat(
        random.uniform(-0.007, 0.007, 200), random.geometric(0.2, 200)
    ),
}
ENDINGS = {
    "short": lambda random: random.normal(0.008, 3e-5, 3),
    "long": lambda random: random.normal(0.008, 3e-5, 400),
    "ragged": lambda random: random.normal(0.008, 0.002, 60),
    "rising": lambda random: np.linspace(0.001, 0.02, 30),
}


def trace_of(*pieces):
    strain = np.concatenate(pieces)
    return fl.StrainTrace(np.arange(strain.size), strain)


def slack(random, size=500):
    return random.normal(5e-4, 3e-5, size)


@pytest.fixture(scope="module")
def febus():
    if not FEBUS.is_file():
        pytest.skip("the optional folder ../shared/samples is absent")
    strain = np.loadtxt(FEBUS, comments="Param") * microstrain
    return fl.StrainTrace(700 + 0.1 * np.arange(strain.size), strain)


def test_febus_is_assessed_to_886_m_and_says_so(febus):
    route = fl.assess_route(febus.trimmed(), paper.example_fiber(), 25 * year)
    assert route.assessed_length == pytest.approx(186, abs=1)
    assert "700.0 to 886.0 m" in repr(route)
    assert "noise past the end of the fibre: 886.0 to 1,899.9 m" in repr(route)


def test_untrimmed_febus_is_refused(febus):
    with pytest.raises(ValueError, match="trimmed"):
        fl.assess_route(febus, paper.example_fiber(), 25 * year)


@pytest.mark.parametrize("every", [2, 5, 10, 20])
def test_febus_end_does_not_depend_on_the_sampling(febus, every):
    trace = fl.StrainTrace(febus.distance[::every], febus.strain[::every])
    assert trace.trimmed().distance[-1] == pytest.approx(886, abs=2)


@pytest.mark.filterwarnings("ignore:The peak at")
@pytest.mark.parametrize(("start", "end"), [(702, 703), (800, 830), (880, 884), (885.5, 886.05)])
def test_a_section_planted_in_febus_is_kept_and_ranked_first(febus, start, end):
    inside = (febus.distance > start) & (febus.distance < end)
    trace = fl.StrainTrace(febus.distance, np.where(inside, 0.8 * percent, febus.strain)).trimmed()
    assert trace.distance[-1] == pytest.approx(886, abs=1)
    worst = fl.assess_route(trace, paper.example_fiber(), 25 * year).sections[0]
    assert (worst.start, worst.end) == pytest.approx((start, end), abs=0.15)


@pytest.mark.parametrize("noise", NOISES)
def test_the_end_is_found(noise):
    extra = []
    for seed in range(40):
        random = np.random.default_rng(seed)
        extra.append(trace_of(slack(random), NOISES[noise](random)).trimmed().strain.size - 500)
    assert min(extra) == 0
    assert np.median(extra) <= 5
    assert max(extra) < 100


@pytest.mark.parametrize("noise", [*NOISES, None])
@pytest.mark.parametrize("ending", ENDINGS)
def test_a_final_section_is_never_cut(ending, noise):
    for seed in range(25):
        random = np.random.default_rng(seed)
        fiber = np.append(slack(random), ENDINGS[ending](random))
        kept = trace_of(fiber, NOISES[noise](random) if noise else []).trimmed().strain.size
        assert fiber.size <= kept < fiber.size + 100


def test_fiber_beyond_or_amid_noise_is_kept():
    random = np.random.default_rng(0)
    noise = NOISES["scan"]
    assert trace_of(slack(random), noise(random), slack(random, 50)).trimmed().strain.size == 1350
    amid = trace_of(slack(random), noise(random), np.full(12, 0.008), noise(random))
    assert 1312 <= amid.trimmed().strain.size < 1330


def test_a_weak_signal_is_not_the_end():
    random = np.random.default_rng(0)
    trace = trace_of(slack(random), random.normal(0, 8e-4, 2000))
    assert trace.trimmed() is trace


def test_padding_and_blanks_do_not_hide_the_noise():
    random = np.random.default_rng(0)
    noise = NOISES["wild"](random)
    noise[::7] = np.nan
    assert trace_of(slack(random), noise, np.zeros(300)).trimmed().strain.size == 500


def test_the_user_overrules_the_end_and_nothing_is_lost():
    whole = paper.synthetic_route()
    found = whole.trimmed()
    assert found.distance[-1] == paper.ROUTE_END
    assert found.whole is whole
    assert found.trimmed(np.inf) is whole
    chosen = found.trimmed(5100, start=3000)
    assert chosen.lengths.sum() == 2100
    assert chosen.notes == (
        "Left out as asked: 0.0 to 3,000.0 m.",
        "Left out as asked: 5,100.0 to 5,400.0 m.",
    )


def test_blanks_and_missing_rows_are_gaps():
    distance = np.delete(np.arange(200.0), np.s_[100:150])
    strain = np.where((distance < 2) | (distance == 99) | (distance == 199), np.nan, 0.001)
    trace = fl.StrainTrace(distance, strain)
    np.testing.assert_allclose(trace.gaps, [[0, 1.5], [98.5, 149.5], [198.5, 199]])
    assert trace.lengths.sum() == 199 - 53


def test_coarser_sampling_is_not_a_gap():
    distance = np.append(np.arange(500.0), np.arange(500.0, 1001, 50))
    assert not fl.StrainTrace(distance, np.full(distance.size, 0.001)).gaps.size


def test_the_trace_keeps_its_own_copy():
    strain = np.array([0.001, 0.002])
    trace = fl.StrainTrace([0, 1], strain)
    strain[0] = 0.009
    assert trace.strain[0] == 0.001


@pytest.mark.parametrize(
    ("distance", "strain", "words"),
    [
        ([0, 2, 2], [0, 0, 0], r"distance\[2\] is 2: distances must rise"),
        ([0, 2, 1], [0, 0, 0], "must rise"),
        ([0, np.nan], [0, 0], "finite"),
        ([0], [0], "at least two"),
        ([0, 1], [0, 0, 0], "one strain for each"),
        ([0, 1], [0, np.inf], "finite"),
        ([0, 1], [np.nan, np.nan], "nothing to assess"),
        ([0, 1], ["a", "b"], "numbers"),
        ([0, 1], [0.2, 0.45], "percent"),
        ([0, 1], [800, 900], "microstrain"),
    ],
)
def test_bad_traces_are_refused_in_words(distance, strain, words):
    with pytest.raises(ValueError, match=words):
        fl.StrainTrace(distance, strain)


def test_an_end_before_the_trace_is_refused():
    with pytest.raises(ValueError, match="distances in m"):
        fl.StrainTrace([700, 800, 900], [0, 0, 0]).trimmed(end=0.886)
