"""Any bytes give a result or a ValueError that names the file. FIBERLIFE_FUZZ sets the rounds."""

import io
import os
import random
import warnings
import zipfile

import pytest

import fiberlife as fl

ROUNDS = int(os.environ.get("FIBERLIFE_FUZZ", "200"))
WORDS = """1e999 1e-320 1e308 -1e308 nan 1,234 Mean Max n/a ² ٣ ５ µ °F (km) (GHz) (N) 24:00 PM
Count Lot Status Gap(mm) Share 31/12/99 Jan sep=; Param; 99999999999999999999 \ufeff"""
LETTERS = b',;\t\n\r "#|.-:/()[]%09\x00\x1a\x85\xff'
PIECES = [*WORDS.encode().split(), *(bytes([byte]) for byte in LETTERS), b"\xff\xfe", b"\n\n"]
FEBUS = b"Param;mode;strain\nParam;sampling resolution;0.5\nParam;fiberFrom;0\nParam;fiberTo;3\n"
SEEDS = [
    (fl.read_strengths, "fiber", {}),
    (fl.read_strengths, b"612\n700\n650\n662\n656\n36.3\n", {"unit": "MPa"}),
    (fl.read_strengths, b"No  Load  Count\n-  N  -\n1  60,5  3\n2  61  1\n", {"diameter": 1e-4}),
    (fl.read_temperatures, "cable", {}),
    (fl.read_temperatures, "cable-log", {}),
    (fl.read_temperatures, b"Date;Time;T (K)\n13 Jan 24;1:00 PM;290\n14 Jan 24;2:00 AM;280\n", {}),
    (fl.read_strain, "route", {}),
    (fl.read_strain, b"x (m)\tBFS (GHz)\n0\t10.86\n1\t10.9\n2\t10.87\n", {"reference": 10.85e9}),
    (fl.read_strain, FEBUS + b"800.5\n" * 6, {}),
    (fl.read_fatigue_tests, "static-fatigue", {}),
    (fl.read_crack_velocities, "crack-velocities", {}),
]


def mutated(data, chance):
    if chance.random() < 0.05:
        return chance.randbytes(chance.randrange(200))
    data = bytearray(data)
    for _ in range(chance.choice([1, 1, 2, 4, 12])):
        start, piece = chance.randrange(len(data) + 1), chance.choice(PIECES)
        moved = data[chance.randrange(len(data) + 1) :][: chance.randrange(40)]
        span = chance.choice([0, 0, 1, 1, 4, 20, len(data)])
        data[start : start + span] = chance.choice([piece, piece, piece * 3, moved, b""])
    return bytes(data)


def assert_result_or_refusal(reader, data, options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", fl.FiberlifeWarning)
        try:
            result = reader({"name": "fuzz.csv", "content": data}, **options)
        except ValueError as error:
            assert type(error) is ValueError and "fuzz.csv" in str(error), data
        except Exception as error:
            pytest.fail(f"{error!r} from {data!r}")
        else:
            assert result.source.rows > 0 and "nan" not in repr(result), data


@pytest.mark.parametrize("index", range(len(SEEDS)))
def test_damaged_text(index):
    reader, seed, options = SEEDS[index]
    if isinstance(seed, str):
        lines = fl.example_file(f"template-{seed}.csv").read_bytes().splitlines(keepends=True)
        seed = b"".join([line for line in lines if not line.startswith(b"#")][:9])
    assert reader(seed, **options).source.rows > 1
    chance = random.Random(index)
    for _ in range(ROUNDS):
        assert_result_or_refusal(reader, mutated(seed, chance), options)


def test_damaged_workbooks(tmp_path):
    path = fl.save_table(tmp_path / "seed.xlsx", {"Lot": ["A", "B"], "Strength (MPa)": [612, 700]})
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    chance = random.Random(0)
    for _ in range(ROUNDS // 6):
        victim = chance.choice([*parts, *["xl/worksheets/sheet1.xml"] * 8])
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for name, part in parts.items():
                archive.writestr(name, mutated(part, chance) if name == victim else part)
        assert_result_or_refusal(fl.read_strengths, stream.getvalue(), {})
        assert_result_or_refusal(fl.read_strengths, mutated(path.read_bytes(), chance), {})
