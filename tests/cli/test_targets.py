"""An output replaces an empty file or an earlier one of its kind; any other takes --force."""

import os

import pytest
from matplotlib.figure import Figure

import nx_pigas
from nx_pigas.pictures import axes

FIGURE_6 = nx_pigas.EXAMPLES / "figure_6.graphml"
PICTURES = [
    (command, "-o", f"out.{kind}")
    for command in ("draw", "simulate")
    for kind in ("svg", "png", "pdf")
]
OUTPUTS = [("check", "--certificate", "out.json"), ("simulate", "-o", "out.csv"), *PICTURES]


@pytest.mark.parametrize(("command", "option", "name"), OUTPUTS)
def test_only_our_own_output_is_replaced_unasked(pigas, file, command, option, name):
    path = file(name, "a,b\nb,c\n")
    refused = pigas(command, FIGURE_6, option, path)
    assert (refused.code, path.read_text()) == (2, "a,b\nb,c\n")
    assert "--force" in refused.err
    assert pigas(command, FIGURE_6, option, path, "--force").code == 0
    written = path.read_bytes()
    assert pigas(command, FIGURE_6, option, path, "--damped", "1").code in (0, 1)
    assert path.read_bytes() != written
    assert pigas(command, FIGURE_6, option, file(name, "")).code == 0
    assert path.read_bytes() == written


def test_an_output_of_another_kind_is_kept(pigas, tmp_path):
    pigas("check", FIGURE_6, "--certificate", tmp_path / "a.csv")
    assert "--force" in pigas("simulate", FIGURE_6, "-o", tmp_path / "a.csv").err


def test_a_device_is_no_file_to_keep(pigas):
    assert pigas("check", FIGURE_6, "--certificate", os.devnull).code == 0


@pytest.mark.parametrize("dpi", [100, 200])
@pytest.mark.parametrize("kind", ["svg", "png", "pdf"])
def test_the_users_own_figure_is_kept(pigas, tmp_path, kind, dpi):
    figure = Figure(dpi=dpi)
    figure.subplots().plot([1, 3, 2])
    figure.savefig(tmp_path / f"mine.{kind}")
    assert "--force" in pigas("draw", FIGURE_6, "-o", tmp_path / f"mine.{kind}").err


@pytest.mark.parametrize(("command", "option", "name"), PICTURES)
def test_a_picture_that_does_not_name_us_yet(pigas, tmp_path, monkeypatch, command, option, name):
    def save_as_released(figure, stream, kind):
        undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
        figure.savefig(stream, format=kind, metadata=undated.get(kind))

    monkeypatch.setattr(axes, "save", save_as_released)
    assert [pigas(command, FIGURE_6, option, tmp_path / name).code for _ in range(2)] == [0, 0]


def test_an_export_keeps_a_formula_of_the_users(pigas, file, tmp_path):
    pigas("check", FIGURE_6, "--certificate", tmp_path / "proof.json")
    mine = file("proofs/piece-1.cnf", "p cnf 1 1\n1 0\n")
    export = "verify", FIGURE_6, tmp_path / "proof.json", "--export", mine.parent
    assert "--force" in pigas(*export).err
    assert (list(mine.parent.iterdir()), mine.read_text()) == ([mine], "p cnf 1 1\n1 0\n")
    assert [pigas(*export, "--force").code, pigas(*export).code] == [0, 0]
