"""The worksheets on a user's files: as reports from an installed wheel, and in JupyterLab."""

import base64
import csv
import hashlib
import html
import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.stats import weibull_min

import fiberlife as fl
from fiberlife.cli import main
from fiberlife.units import GPa, km, year

QUICK = ("--set", "draws=40")
STRENGTHS = np.round(5.5 * np.random.default_rng(4).weibull(45, 30), 4)
MODULUS = weibull_min.fit(STRENGTHS, floc=0)[0]


def lot_file(folder, lot="A7"):
    path = folder / "lot.csv"
    path.write_text("Lot,Strength (GPa)\n" + "".join(f"{lot},{each}\n" for each in STRENGTHS))
    return path


def saved_table(page, name):
    data = re.search(f'download="{name}" href="data:text/csv;base64,([^"]*)"', page)[1]
    return list(csv.DictReader(base64.b64decode(data).decode("utf-8-sig").splitlines()))


def report(tmp_path, *arguments):
    out = tmp_path / "report.html"
    assert main(["report", *map(str, arguments), *QUICK, "--out", str(out)]) == 0
    return out.read_text(encoding="utf-8")


def test_a_fibre_report_from_the_wheel_keeps_a_lot_name_as_text(wheel, visit, tmp_path):
    lot, before = "=1+1<b>$5_a$", wheel.files()
    path = lot_file(tmp_path, lot)
    result = wheel.run("report", "fiber", "lot.csv", "--set", f"lot={lot}", *QUICK, cwd=tmp_path)
    assert wheel.files() == before
    assert sorted(each.name for each in tmp_path.iterdir()) == ["lot-report.html", "lot.csv"]

    page = visit(tmp_path / "lot-report.html")
    text = page.inner_text("body")
    assert text.count(lot) == 3, "in the inputs, in what was read, and in the fit"
    assert hashlib.sha256(path.read_bytes()).hexdigest() in text
    assert f"fiberlife {fl.__version__}" in text
    source = page.content()
    plot = base64.b64decode(re.search(r"svg\+xml;base64,([^\"]*)", source)[1]).decode()
    assert "=1+1<b>$5_a$" in html.unescape(plot).replace("\\$", "$")
    (row,) = saved_table(source, "fiber-fit.csv")
    assert row["Lot"] == f"'{lot}"
    assert float(row["Modulus"]) == pytest.approx(MODULUS, rel=1e-4)

    # Thirty half-metre specimens cannot answer for 100 km.
    for shown in (page.inner_text("#answer"), " ".join(result.stdout.split())):
        assert "Do not design on these numbers" in shown and "only 15 m" in shown


def test_the_break_rate_settles_that_warning_and_sets_the_answer(tmp_path):
    settings = ["proof_length=5000 km", "proof_breaks=50", "proof_stress=0.69 GPa", "dwell=0.1 s"]
    settings += ["load_time=0.01 s", "unload_time=0.01 s", "n=20", "tension=0.2 GPa"]
    page = report(tmp_path, "fiber", lot_file(tmp_path), *(f"--set={each}" for each in settings))
    assert "Do not design" not in page
    span = saved_table(page, "fiber-answers.csv")[-1]
    # The reference case of the lifetime chapter, at the median rate of 50 breaks in 5,000 km.
    assert float(span["Estimate"]) == pytest.approx(1.629846e-2, rel=0.005)
    assert float(span["From"]) < float(span["Estimate"]) < float(span["To"])


def test_a_cable_report_from_the_wheel_gives_the_reference_life(wheel, tmp_path):
    (tmp_path / "duct.csv").write_text("Temperature (°C);Share (%)\n20;70\n50;25\n70;5\n", "utf-8")
    wheel.run("report", "cable", "duct.csv", "--out", "cable.html", *QUICK, cwd=tmp_path)
    paper, *_ = saved_table((tmp_path / "cable.html").read_text("utf-8"), "cable-answers.csv")
    assert float(paper["Estimate (years)"]) * year / 3600 == pytest.approx(320_979, abs=1)


def test_a_route_report_from_the_wheel_agrees_with_uniform_tension(wheel, tmp_path):
    strain = fl.SILICA.tension_strain(0.2 * GPa)
    rows = "".join(f"{place},{strain * 100}\n" for place in np.linspace(0, 100, 101))
    (tmp_path / "span.csv").write_text("Distance (km),Strain (%)\n" + rows)
    wheel.run("report", "route", "span.csv", "--set", "fiber_count=1", *QUICK, cwd=tmp_path)
    (row,) = saved_table((tmp_path / "span-report.html").read_text("utf-8"), "route-answers.csv")
    assert float(row["Estimate"]) == pytest.approx(1.629846e-2, rel=1e-5)
    assert int(row["Assessed (m)"]) == 100 * km


def test_a_sleeve_report_from_the_wheel_recovers_the_planted_lot(wheel, tmp_path):
    from fiberlife.papers.iec import PLANTED

    for name, example in {"room": "strengths", "hot": "strengths-hot"}.items():
        content = fl.example_file(f"synthetic-sleeve-{example}.csv").read_bytes()
        (tmp_path / f"{name}.csv").write_bytes(content)
    wheel.run("report", "sleeve", "room.csv", "--set", "service_file=hot.csv", *QUICK, cwd=tmp_path)
    page = (tmp_path / "room-report.html").read_text("utf-8")
    modulus, *others = saved_table(page, "sleeve-fit.csv")
    assert float(modulus["Estimate"]) == pytest.approx(PLANTED.modulus, rel=0.1)
    assert len(others) == 4 and "Do not design" not in page


def test_the_real_carbon_fibres_give_their_fit(samples, tmp_path):
    settings = ["--set=unit=GPa", "--set=gauge_length=50 mm", "--set=screened=no"]
    page = report(tmp_path, "fiber", samples / "BFR.DAT", *settings)
    assert ">7.7330<" in page and ">2.9329<" in page


def test_the_real_trace_says_where_it_ends(samples, tmp_path):
    page = report(tmp_path, "route", samples / "febus-g1-strain.bsl")
    assert re.search(r"From 700 to 88\d m", page) and "Left out as noise" in page


def test_a_bad_cell_gives_one_message_and_no_report(checkout, tmp_path):
    (tmp_path / "lot.csv").write_text("Strength (GPa)\n5.1\nn/a\n5.3\n")
    result = checkout.run("report", "fiber", "lot.csv", cwd=tmp_path, check=False)
    assert result.returncode == 1 and not result.stdout
    (message,) = result.stderr.splitlines()
    assert 'lot.csv, row 3, column "Strength (GPa)"' in message
    assert [each.name for each in tmp_path.iterdir()] == ["lot.csv"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["absent.csv"], "There is no file absent.csv"),
        (["lot.csv", "--out", "old.html"], "old.html already exists"),
        (["lot.csv", "--out", "lot.csv", "--overwrite"], "holds your measurements"),
        (["lot.csv", "--out", "nowhere/new.html"], "no folder nowhere"),
        (["lot.csv", "--set", "life=25"], "unit is missing"),
    ],
)
def test_refused_before_anything_runs(arguments, words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    lot_file(tmp_path)
    (tmp_path / "old.html").write_text("filed")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main(["report", "fiber", *arguments]) == 1
    assert words in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_upload_in_jupyterlab_gets_its_fit(lab, tmp_path):
    notebook = lab.folder / "worksheets" / "fiber.ipynb"
    notebook.write_text(notebook.read_text("utf-8").replace("draws = 300", "draws = 40"), "utf-8")
    page = lab.open("worksheets/fiber.ipynb", height=9000)
    lab.run_all(page)
    expect(page.locator("#answer")).to_contain_text("synthetic")

    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload your file").click()
    chooser.value.set_files(lot_file(tmp_path))
    expect(page.get_by_text("Received lot.csv")).to_be_visible()
    lab.run_all(page)
    expect(page.get_by_role("cell", name=f"{MODULUS:.3f}"[:5])).to_be_visible()
    expect(page.locator("#answer")).to_contain_text("only 15 m")
    expect(page.locator("#answer")).not_to_contain_text("synthetic")
