"""The commands that need no ROS."""

import json
import re

import pytest

import uav_scheduler
from support.command_line import run
from support.hand_plans import at, mission, route, stop
from support.shared_data import REPOSITORY
from uav_scheduler.cli.main import main
from uav_scheduler.cli.summary import summary
from uav_scheduler.resources import share_path

SMALL = share_path("examples", "small.yaml")
FLOOD = share_path("examples", "flood.yaml")


@pytest.fixture
def cli(capsys):
    def call(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as refusal:
            status = refusal.code
        return (status, *capsys.readouterr())

    return call


def test_the_small_example_gets_the_plan_worked_out_by_hand(tmp_path):
    result = run("plan", SMALL, "--out", tmp_path / "plan.json")
    assert result.returncode == 0
    assert "Planned 3 of 3 tasks" in result.stdout
    (flown,) = json.loads((tmp_path / "plan.json").read_text())["routes"]
    stops = [(stop["id"], stop["arrive_s"]) for stop in flown["stops"]]
    # West and back is 1,200 m, and so is the triangle. Add 20 s a parcel and one 60 s turnaround.
    assert stops[:2] == [("west", 60), ("home", 140)]
    assert stops[-1] == ("home", pytest.approx(360))


@pytest.mark.parametrize("command", ["plan", "simulate"])
def test_a_seed_and_iterations_fix_a_result_that_passes_check(cli, tmp_path, command):
    results = []
    for out in (tmp_path / "one.json", tmp_path / "two.json"):
        assert cli(command, FLOOD, "--seed", 3, "--iterations", 200, "--out", out)[0] == 0
        assert cli("check", FLOOD, out) == (0, "The plan breaks no rule.\n", "")
        results.append(json.loads(out.read_text()))
        del results[-1]["metrics"]["solve_s"]
    assert results[0] == results[1]


def test_check_names_the_broken_rule(cli, tmp_path):
    plan = json.loads(
        uav_scheduler.plan(uav_scheduler.load_mission(SMALL), iterations=50).to_json()
    )
    del plan["routes"][0]["stops"][1]
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    status, out, _ = cli("check", SMALL, tmp_path / "plan.json")
    assert status == 1
    assert "hawk has 0 kg on board at task" in out
    assert out.count("payload") == 1


def test_the_summary_gives_each_unserved_task_its_reason(cli):
    _, out, _ = cli("plan", FLOOD, "--iterations", 50)
    assert "generator: too_heavy: weighs 18 kg" in out


def test_the_summary_counts_the_sorties_that_export_writes():
    stops = [stop("a", at(1000), 100, 400, landed=True), stop(None, at(500), 450)]
    plan = uav_scheduler.Plan(
        routes=[route(*stops)], mission=mission({"end": "anywhere"}), metrics={"reward": 1}
    )
    assert summary(plan, flown=True).splitlines()[-1].split()[:4] == ["hawk", "1", "2", "1.5"]


def test_verbose_simulation_shows_work_moving(cli):
    _, out, _ = cli("simulate", FLOOD, "--verbose", "--iterations", 200)
    assert "0:05:30  ! stork reports: lost" in out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["plan", "absent.yaml"], "absent.yaml"),
        (["plan", SMALL, "--solver", "magic"], "no solver 'magic'"),
        (["plan", SMALL, "--time-limit", "nan"], "greater than 0"),
        (["simulate", SMALL, "--threads", "0"], "from 1 to 256"),
        (["plan", SMALL, "--column", "reward"], "should look like"),
        (["plan", SMALL, "--out", "/no/such/folder/plan.json"], "cannot be written"),
        (["plan", SMALL, "--out", SMALL / "plan.json"], "cannot be written: Not a directory"),
        (["plan", SMALL, "--out", "x" * 300], "cannot be written: File name too long"),
        (["journal", "x" * 300], "there is no journal here"),
        (["journal", "j", "--out", "x", "--replay", "x"], "is both --out and --replay"),
        (["study", "absent.yaml", "--seed", 3], "unrecognized arguments: --seed"),
        (["demo", SMALL, "--namespace", "a b"], "not a valid ROS name"),
        (["check", SMALL, SMALL], "small.yaml: is a mission, not a plan"),
    ],
)
def test_bad_input_gets_status_2_and_its_cause(cli, arguments, cause):
    status, out, error = cli(*arguments)
    assert (status, out) == (2, "")
    assert cause in error


def test_out_never_overwrites_the_mission(cli, tmp_path):
    mission = tmp_path / "mission.yaml"
    mission.write_text(SMALL.read_text())
    assert cli("plan", mission, "--out", mission)[0] == 2
    assert mission.read_text() == SMALL.read_text()


@pytest.mark.parametrize("command", ["plan", "simulate"])
def test_an_empty_mission_gives_an_empty_plan(cli, tmp_path, command):
    (tmp_path / "mission.yaml").write_text("version: 1")
    status, out, _ = cli(command, tmp_path / "mission.yaml")
    assert status == 0
    assert "0 of 0 tasks" in out


def test_every_amatrice_building_is_planned(cli, tmp_path, shared_data):
    given = [share_path("examples", "survey-fleet.yaml")]
    tasks = [
        "--tasks",
        shared_data / "amatrice-2016" / "buildings.csv",
        "--default",
        "service_s=10",
    ]
    status, out, _ = cli("plan", *given, *tasks, "--iterations", 500, "--out", tmp_path / "p.json")
    assert status == 0
    assert "Planned 1,867 of 1,867 tasks" in out
    assert cli("check", *given, tmp_path / "p.json", *tasks)[0] == 0


def test_every_public_name_can_be_imported():
    assert all(callable(getattr(uav_scheduler, name)) for name in uav_scheduler.__all__)


def test_one_solver_may_be_named_without_a_list():
    with pytest.raises(uav_scheduler.InputError, match="no solver 'magic'"):
        uav_scheduler.plan(uav_scheduler.Mission(), solvers="magic")


def test_the_manual_has_every_command_and_public_name(cli):
    manual = (REPOSITORY / "docs" / "commands.md").read_text("utf-8")
    commands = re.findall(r"^    (\w+)", cli("--help")[1], re.MULTILINE)
    assert re.findall(r"^\| `uav-scheduler (\w+)", manual, re.MULTILINE) == commands
    assert all(f"`{name}" in manual for name in uav_scheduler.__all__)


def test_the_python_interface_refuses_a_bad_limit():
    with pytest.raises(uav_scheduler.InputError, match="time_limit_s"):
        uav_scheduler.simulate(uav_scheduler.Mission(), time_limit_s=-1)
