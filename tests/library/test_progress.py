"""Who is told of a simulation's progress, and where a bar appears."""

import sys
from unittest import mock

import joblib
import pytest

import satisficing as sf
from satisficing.simulation import _host, _progress

PAPER = sf.GaussianBandit([1, 2, 3, 4])


@pytest.mark.parametrize(
    ("is_terminal", "variable", "progress", "shown"),
    [
        (True, "", None, True),
        (True, "0", None, False),
        (True, "", False, False),
        (False, "", None, False),
        (False, "0", True, True),
    ],
)
def test_where_a_bar_appears(is_terminal, variable, progress, shown, monkeypatch, capsys):
    monkeypatch.setenv("SATISFICING_PROGRESS", variable)
    monkeypatch.setattr(_progress, "DELAY", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    sf.simulate(PAPER, sf.UCL(), 200, 2, progress=progress)
    written = capsys.readouterr().err
    assert "step" in written if shown else written == ""


@pytest.fixture
def meter(monkeypatch):
    monkeypatch.setattr(_host, "current", _host.Host(meter=mock.Mock()))
    return _host.current.meter


def counted(meter):
    return [call.args[0] for call in meter.update.call_args_list]


@pytest.mark.parametrize("engine", ["numpy", "auto"])
@pytest.mark.parametrize(
    ("workers", "backend"), [(1, "loky"), (2, "loky"), (2, "threading"), (2, "sequential")]
)
def test_a_meter_counts_every_pull_once(engine, workers, backend, meter, monkeypatch):
    monkeypatch.setattr("satisficing.simulation._engines.START_UP", 0)
    with joblib.parallel_config(backend=backend):
        sf.simulate(PAPER, sf.UCL(), 20, 600, workers=workers, engine=engine)
    assert meter.reset.call_args_list == [mock.call(12_000), mock.call(None)]
    assert sum(counted(meter)) == 12_000
    assert len(counted(meter)) > 1


def test_all_the_policies_of_a_comparison_count_towards_one_total(meter):
    policies = sf.compare({"a": [1, 2], "b": [2, 4]}, threshold=2, horizon=5, runs=3).policies
    assert meter.reset.call_args_list == [mock.call(15 * len(policies)), mock.call(None)]
    assert sum(counted(meter)) == 15 * len(policies)


def test_a_meter_counts_the_steps_of_runs(meter):
    runs = sf.Runs(sf.UCL(), PAPER.sds, runs=3)
    runs.step(PAPER.pull)
    runs.keep_runs([True, False, True])
    runs.step(PAPER.pull)
    assert counted(meter) == [3, 2]
