"""What any release stored still opens, and a program on today's docs keeps its results."""

import gc
import json
import pickle
import shutil
import subprocess
import sys

import chapter_code
import numpy as np
import pandas as pd
import pytest
from command import in_process
from releases.stored import FIRST, FOURTH, SECOND, THIRD

import satisficing as sf
from satisficing_book._cli import parameter_files
from satisficing_book._cli.folders import read_record
from satisficing_book._runner.chapters import find

pytestmark = pytest.mark.filterwarnings("ignore::satisficing.exceptions.WrongSdWarning")
STORE = FIRST.folder.parent
SWEEPS = sorted(STORE.glob("*/sweep"))
RUNS = [*(min(sweep.glob("points/*")) for sweep in SWEEPS), *sorted(STORE.glob("*/runs/*"))]


def name_of(path):
    return path.relative_to(STORE).as_posix()


def assert_as_printed(found):
    for name, values in found.items():
        then = FOURTH.printed[name]
        assert values == (then if isinstance(then, str) else pytest.approx(then, rel=1e-9)), name


@pytest.fixture
def uneven_first_batches(monkeypatch):
    """Leave out a correction of `upgrading.md`, so that all else can be held to the releases."""
    monkeypatch.setattr("satisficing._lookahead._evened", lambda chosen, alike: chosen)


@pytest.mark.usefixtures("uneven_first_batches")
def test_a_program_on_the_documented_names_gives_what_it_did():
    gc.collect()  # the program records every warning, also that of an earlier test's open socket
    found = FOURTH.program.results()
    assert found.keys() == FOURTH.printed.keys()
    # Two warnings excused faults that are mended: a false bound, and an alarm that could not ring.
    assert found.pop("warned") == [kind for kind in FOURTH.printed["warned"] if kind not in (2, 4)]
    assert_as_printed(found)


@pytest.mark.parametrize("path", sorted(STORE.glob("*/*.pickle")), ids=name_of)
def test_a_pickle_opens_with_nothing_imported_first(path):
    script = "import pickle, sys; pickle.load(sys.stdin.buffer)"
    words = [sys.executable, "-W", "error", "-c", script]
    subprocess.run(words, input=path.read_bytes(), cwd=STORE.parent, check=True)


def test_the_first_releases_pickles_go_on_as_they_would_have():
    agents, bandits, result = FIRST.objects()
    for i, agent in enumerate(agents):
        assert FIRST.program.drive(agent, 25) == FIRST.printed[f"agent {i}"]
        assert agent.beliefs()["pulls"].sum() == 31
        assert len(agent.choose(count=3)) == 3
    agents[1].add_arm("e", sd=1)
    assert agents[1].verdicts()["count"].sum() == 25  # the release kept no spreads
    for stored, fresh in zip(bandits, FIRST.program.bandits(), strict=True):
        assert (
            sf.simulate(stored, sf.UCL(), 9).reward == sf.simulate(fresh, sf.UCL(), 9).reward
        ).all()
    assert result.to_frame().equals(FIRST.program.objects()[2].to_frame())


def test_the_first_releases_comparison_opens_though_it_has_no_verdicts():
    for comparison in FIRST.objects("comparison"), FOURTH.objects("carried_over")["comparison"]:
        arms, policies = comparison.tables()
        assert (comparison.answer, comparison.question, comparison.finding) == ("", None, "")
        assert list(arms) == ["count", "missing", "mean", "sd", "satisfies"]
        assert list(policies) == ["regret", "switches", "ends satisfied"]
        assert str(comparison.estimates("regret")["UCL"]) in str(comparison)
        assert "runs=2" in repr(comparison.results["UCL"])


@pytest.mark.usefixtures("uneven_first_batches")
def test_the_second_releases_agents_go_on_with_all_their_rewards():
    agents, replayed = SECOND.objects()["agents"], SECOND.program.objects()["agents"]
    columns = ["count", "mean", "low", "high", "verdict"]
    for i, pair in enumerate(zip(agents, replayed, strict=True)):
        assert {SECOND.program.drive(agent, 4) for agent in pair} == {SECOND.printed[f"agent {i}"]}
        if pair[0].policy.objective.threshold is not None:
            assert pair[0].verdicts()["count"].sum() == 24
            pd.testing.assert_frame_equal(*(a.verdicts(gaussian=True)[columns] for a in pair))
    agents[0].add_arm("e", sd=1)
    assert agents[0].verdicts()["verdict"]["e"] == "unsure"


def test_the_second_releases_answers_open_whole():
    stored, fresh = SECOND.objects(), SECOND.program.objects()
    going, stopped = stored["advice"]
    assert (going.stop, len(going.next), stopped.stop) == (False, 3, True)
    assert "if the rewards are roughly Gaussian" in " ".join(str(going).split())
    assert "'new' is good enough" in stopped.answer
    assert [arm["verdict"] for arm in json.loads(stopped.to_json())["arms"]] == ["yes", "unsure"]
    assert list(going.table().index) == ["c", "b", "a", "d"]

    comparison = stored["comparison"]
    assert "'c' is good enough" in comparison.answer
    assert "Satisficer" in str(comparison)
    pd.testing.assert_frame_equal(comparison.policies, fresh["comparison"].policies[:-1])
    for table in stored["measurements"], fresh["measurements"]:
        assert sf.next_trial(table, threshold=0.025).arms["count"].tolist() == [3900, 4000]
    assert stored["result"].to_frame().equals(fresh["result"].to_frame())
    assert "runs=2" in repr(stored["result"])


@pytest.mark.usefixtures("uneven_first_batches")
def test_an_agent_that_several_releases_have_stored_keeps_all_its_rewards():
    stored, replayed = THIRD.objects("carried_over"), SECOND.program.objects()["agents"][0]
    SECOND.program.drive(replayed, 4)
    columns = ["count", "mean", "low", "high", "verdict"]
    for agent in stored, FOURTH.objects("carried_over")["agent"]:
        pd.testing.assert_frame_equal(
            *(a.verdicts(gaussian=True)[columns] for a in (agent, replayed))
        )


@pytest.mark.usefixtures("uneven_first_batches")
def test_the_third_releases_pickles_open_whole():
    stored, fresh = THIRD.objects(), THIRD.program.objects()
    for i, pair in enumerate(zip(stored["agents"], fresh["agents"], strict=True)):
        assert {THIRD.program.drive(agent, 4) for agent in pair} == {THIRD.printed[f"agent {i}"]}
        pd.testing.assert_frame_equal(*(agent.verdicts() for agent in pair))
        pair[0].add_arm("e", sd=0.3)
        assert "".join(pair[0].choose(count=9)) == THIRD.printed[f"grown {i}"]

    going, stopped = stored["advice"]
    assert ("".join(going.next), stopped.stop) == (THIRD.printed["next"], True)
    assert "give `limits=` if the rewards have known limits" in str(going)
    assert "no reward can lie outside -4 to 7" in json.loads(stopped.to_json())["answer"]
    assert "'c' is good enough" in str(stored["comparison"])
    then, now = (made["comparison"].estimates("regret") for made in (stored, fresh))
    assert list(then.items()) == list(now.items())[:-1]
    advice = sf.next_trial(stored["measurements"], threshold=0.025)
    assert advice.arms["count"].tolist() == [3600, 3600]
    again = sf.simulate(stored["bandit"], sf.Vigilant(THIRD.program.GOAL), 60, 2)
    assert again.to_frame().equals(stored["result"].to_frame())


def test_the_fourth_releases_pickles_open_whole():
    stored = FOURTH.objects()
    assert FOURTH.program.words(stored) == FOURTH.json("words")
    assert stored["comparison"].answer in str(stored["comparison"])
    assert_as_printed(FOURTH.program.use(stored))


@pytest.mark.parametrize("release", [SECOND, THIRD], ids=str)
def test_that_correction_changes_only_stored_agents_that_have_yet_to_try_several_arms(release):
    for i, agent in enumerate(release.objects()["agents"]):
        untried = (agent.beliefs()["pulls"] == 0).sum()
        assert release.program.drive(agent, 4) == release.printed[f"agent {i}"] or untried > 1


@pytest.mark.parametrize(
    ("kind", "sds", "table"), [(sf.Vigilant, 2, "prize"), (sf.Satisficer, None, "reached")]
)
def test_a_table_that_the_fourth_releases_beliefs_lack_is_filled_from_the_rewards(kind, sds, table):
    agent = sf.Agent(kind(sf.Objective(1)), range(4), sds)
    for visit in range(100):
        for arm, sale in enumerate([1, 10, visit]):
            agent.observe(arm, sale * (visit % 20 == 1))
    expected = vars(agent._beliefs).pop(table)
    del agent._sds, agent._added_after
    opened = pickle.loads(pickle.dumps(agent))
    np.testing.assert_array_equal(getattr(opened._beliefs, table), expected)


def test_the_fourth_releases_agents_go_on_through_json(tmp_path):
    stored = FOURTH.objects()["agents"]
    for i, agent in enumerate(stored):
        agent.save(tmp_path / "agent.json")
        loaded = sf.Agent.load(tmp_path / "agent.json", agent.policy)
        assert FOURTH.program.drive(loaded, 3) == FOURTH.printed[f"choices of agent {i}"]


@pytest.mark.filterwarnings("ignore:an earlier release")
def test_an_agent_whose_rewards_were_not_kept_is_not_saved_without_them(tmp_path):
    with pytest.raises(ValueError, match="without its first 12 rewards"):
        SECOND.objects()["agents"][0].save(tmp_path / "agent.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("release", [FIRST, SECOND, THIRD], ids=str)
def test_a_stored_agents_history_holds_what_was_kept_and_says_what_was_not(release):
    stored = release.objects()
    agent = (stored[0] if release is FIRST else stored["agents"])[0]
    pulls = agent.beliefs()["pulls"]
    agent.observe(agent.arms[1], 7.5)
    agent.remove_arm(agent.arms[0])
    for each in agent, pickle.loads(pickle.dumps(agent)):
        with pytest.warns(UserWarning, match=f"order of its first {pulls.sum()} rewards"):
            history = each.history()
        assert history.iloc[-1].tolist() == [agent.arms[0], 7.5]
        kept = pulls[pulls > 0].to_dict() if release is THIRD else {}
        assert history[:-1]["arm"].value_counts().to_dict() == kept


@pytest.mark.parametrize("folder", RUNS, ids=name_of)
def test_a_parameter_file_gives_its_runs_numbers(folder):
    chapter = find(read_record(folder / "run.json")["chapter"])
    values = chapter.parameters(parameter_files.read(folder / "parameters.yml"))
    _, numbers = chapter_code.execute(chapter.notebook(), values)
    then = pd.read_csv(folder / "headline.csv", index_col=0)["value"].to_dict()
    assert {name: numbers[name] for name in then} == pytest.approx(then)


def test_the_command_repeats_a_stored_run_on_its_piped_table(tmp_path):
    folder = FOURTH.folder / "runs/own_data"
    in_process("run", "own_data", "-f", folder / "parameters.yml", "-o", tmp_path)
    then, now = (pd.read_csv(f / "headline.csv", index_col=0) for f in (folder, tmp_path))
    pd.testing.assert_frame_equal(now.loc[then.index], then)


@pytest.mark.parametrize("original", SWEEPS, ids=name_of)
def test_a_sweep_goes_on_in_its_folder_and_keeps_its_points(original, tmp_path):
    folder = shutil.copytree(original, tmp_path / "sweep")
    words = "sweep sufficing_ucl -g delta 0.05 -p runs 5 -p horizon 20"
    in_process(*words.split(), "-o", folder)
    then, now = (pd.read_csv(f / "summary.csv") for f in (original, folder))
    columns = then.columns.drop("folder")
    pd.testing.assert_frame_equal(now[columns], then[columns][:1], check_dtype=False)
    for path in original.glob("points/*/*"):
        assert (folder / path.relative_to(original)).read_bytes() == path.read_bytes()
