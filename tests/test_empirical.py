import json
from pathlib import Path

import numpy as np
import pytest

import panelflow
from panelflow.empirical import fast_ferry
from panelflow.empirical.measurements import read_measurements
from panelflow.plots.curves import charts
from panelflow.results.saved import open_folder
from tests.helpers import DEMIHULL, ROOT, WIGLEY, read_csv, write_case

TEST = ROOT / "validation" / "tank" / "model_test_1to42.csv"
MODEL = ("--length", 4.459, "--wetted-area", 3.489, "--temperature", 22, "--no-plot", "--json")


@pytest.mark.parametrize(("exponent", "published"), [(4, 1.225), (5, 1.232), (6, 1.237)])
def test_prohaskas_form_factor(exponent, published, cli):
    found = json.loads(cli("tank", TEST, *MODEL, "--exponent", exponent).out)
    assert found["form_factor"] == pytest.approx(published, abs=0.001)


def test_the_ittc78_worked_example(cli):
    ship = ("--scale", 42, "--form-factor", 1.2, "--roughness", 120e-6, "--bilge-keel-area", 77.74)
    outcome = cli("tank", TEST, *MODEL[:-2], *ship, "--out", "out")
    first = read_csv("out/tank.csv")[0]
    found = [
        float(first[f"ship_{name}"])
        for name in ("knots", "ct", "resistance_kn", "effective_power_kw")
    ]
    assert found == pytest.approx([6.992, 2.310e-3, 94.3, 339], rel=2e-3)
    assert "R^2" in outcome.out and Path("out/tank.png").exists()


def test_newtons_semicolons_and_another_order_give_the_same(cli):
    runs = [
        (float(line["speed_m_s"]), 9.80665 * float(line["resistance_kgf"]))
        for line in read_csv(TEST)
    ]
    lines = [f"{force:.6f};{speed}".replace(".", ",") for speed, force in runs[::-1]]
    Path("test.csv").write_text(
        "\n".join(["Modèle 42", "", "R;V", "[N];[m/s]", *lines]), encoding="cp1252"
    )
    assert json.loads(cli("tank", "test.csv", *MODEL).out)["form_factor"] == pytest.approx(
        1.225, abs=0.001
    )


def write_runs(header, cells):
    runs = [(float(run["speed_m_s"]), float(run["resistance_kgf"])) for run in read_csv(TEST)]
    lines = [",".join(map(str, cells(speed, 9.80665 * force))) for speed, force in runs]
    Path("test.csv").write_text("\n".join([header, *lines]))


HEADED = {
    "Speed M S,Resistance N": lambda v, r: (v, r),
    "V (knot),Rt (N)": lambda v, r: (v * 3600 / 1852, r),
    "V (mph),Rt (lb)": lambda v, r: (v * 3600 / 1609.344, r / 4.448222),
    "V (cm/s),Rt (kN)": lambda v, r: (100 * v, r / 1000),
    "V,Rt\nkm/h,newtons": lambda v, r: (3.6 * v, r),
    "Run,Model speed (m/s),Model resistance (N)": lambda v, r: ("R1", v, r),
    "V ship (knots),V model (m/s),Rt (N)": lambda v, r: (12.6 * v, v, r),
    "Date,Run,Speed (feet/s),R (N),R std (N),V/sqrt(gL)": lambda v, r: (
        "1 May",
        "A",
        v / 0.3048,
        r,
        1,
        2,
    ),
    "V (m/s),R_F (N),R_T (N),sinkage": lambda v, r: (v, 0.7 * r, r, 1),
}


@pytest.mark.parametrize("header", HEADED)
def test_headings_as_tanks_write_them_give_the_same(header, cli):
    write_runs(header, HEADED[header])
    found, plain = (
        json.loads(cli("tank", file, *MODEL, "--no-plot").out) for file in ("test.csv", TEST)
    )
    assert found["rows"][-1] == pytest.approx(plain["rows"][-1], rel=1e-4)


@pytest.mark.parametrize(
    ("header", "cells", "flags", "cause"),
    [
        ("V (m/min),Rt (N)", lambda v, r: (60 * v, r), [], "not a known one"),
        ("V,Rt (N),Drag (N)", lambda v, r: (v, r, 2 * r), [], "name one quantity, but differ"),
        ("V,Rt (N)", lambda v, r: (v, r), ["--force-unit", "kgf"], "is in n, not kgf"),
        ("V,Rt (N)", lambda v, r: (1.944 * v, r), [], "of a flat plate's friction"),
    ],
)
def test_a_table_that_would_be_misread_is_refused(header, cells, flags, cause, cli):
    write_runs(header, cells)
    outcome = cli("tank", "test.csv", *MODEL, *flags)
    assert outcome.status == 2 and cause in outcome.err


@pytest.mark.parametrize(
    ("heading", "name", "value"),
    [
        ("Ct x10\u00b3", "ct", 4e-3),
        ("1000 Ct", "ct", 4e-3),
        ("Cw (1e-4)", "cw", 4e-4),
        ("Trim (rad)", "trim_deg", 229.183),
        *((heading, None, None) for heading in ("Trim (m)", "Trim (%)", "R (10^3 N)")),
    ],
)
def test_a_scale_or_unit_in_a_heading_is_applied_or_refused(heading, name, value, tmp_path):
    path = tmp_path / "tank.csv"
    path.write_text(f"Fn,{heading}\n0.3,4\n", encoding="utf-8")
    if name:
        assert read_measurements(path, 1.0)[name] == pytest.approx([value], rel=1e-5)
    else:
        with pytest.raises(panelflow.InputError, match="not a known one"):
            read_measurements(path, 1.0)


def test_a_resistance_with_no_unit_is_not_guessed(cli):
    Path("test.csv").write_text(TEST.read_text().replace("_kgf", ""))
    assert "does not give its unit" in cli("tank", "test.csv", *MODEL).err
    assert (
        cli("tank", "test.csv", *MODEL, "--force-unit", "kgf").out == cli("tank", TEST, *MODEL).out
    )


def test_the_regressions_give_their_worked_values():
    ferry = [
        1000 * panelflow.ferry_series(froude, 5.65, 3.6).value
        for froude in np.linspace(0.15, 0.35, 9)
    ]
    assert ferry == pytest.approx(
        [0.554, 0.637, 0.735, 0.815, 0.884, 0.974, 1.185, 1.733, 2.926], abs=0.005
    )
    model = (15, 1.5, 0.40, 9.45, 5.43, 42.99)
    alone, pair = panelflow.round_bilge(0.5, *model), panelflow.round_bilge(0.5, *model, 0.3)
    assert (alone.value, pair.value) == pytest.approx((1.337e-3, 1.692e-3), rel=1e-3)
    assert pair.quantity == "Cw" and "Sahoo" in pair.source and pair.out_of_range == ()


def test_a_regression_says_what_is_out_of_range():
    found = panelflow.ferry_series(0.5, 9.0, 3.6)
    assert found.value is None
    assert [line.split()[0] for line in found.out_of_range] == ["froude", "slenderness"]


def test_estimate_measures_the_hull(cli):
    case = write_case("case.toml", DEMIHULL, 0.5)
    found = json.loads(cli("estimate", case, "--json").out)["parameters"]
    expected = {
        "length_over_beam": 12.6,
        "beam_over_draught": 1.8,
        "slenderness": 8.84,
        "separation_over_length": 0.225,
        "deadrise_deg": np.degrees(np.arctan(0.65 * 1.58 / (0.92 * 1.425))),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.01)
    assert "Out of range: beam_over_draught" in cli("estimate", case).out
    wigley = json.loads(cli("estimate", write_case("w.toml", WIGLEY), "--json").out)["parameters"]
    assert wigley["half_entrance_deg"] == pytest.approx(np.degrees(np.arctan(0.19)), rel=0.01)


def test_measurements_are_drawn_over_the_curves(cli):
    Path("tank.csv").write_text("Fn,cw_x1000,sinkage_mm\n0.3,1.5,\n0.4,,4\n")
    cli("run", write_case("case.toml", resistance={"measurements": "tank.csv"}), "--out", "out")
    Path("tank.csv").unlink()
    measured = charts(open_folder(Path("out")).results)[0].series[-1]
    assert measured.label == "measured" and [*measured.froude, *measured.values] == pytest.approx(
        [0.3, 1.5]
    )


@pytest.mark.parametrize("cell", ["about 0.555", "#DIV/0!", "", "n/a"])
def test_a_bad_first_cell_is_named_and_not_taken_for_the_header(cell, cli):
    Path("test.csv").write_text(TEST.read_text().replace("0.555", cell))
    outcome = cli("tank", "test.csv", *MODEL)
    assert outcome.status == 2 and "line 2" in outcome.err


def test_the_measurements_are_never_overwritten(cli):
    Path("tank.csv").write_text(TEST.read_text())
    assert cli("tank", "tank.csv", *MODEL, "--out", ".").status == 2
    assert Path("tank.csv").read_text() == TEST.read_text()


def test_each_layout_of_diesel_has_its_own_least_power():
    def in_range(power):
        return [each.layout for each in fast_ferry.diesels(power) if not each.out_of_range]

    assert [in_range(kw) for kw in (250, 261, 525)] == [[], ["in-line"], ["V", "in-line"]]
