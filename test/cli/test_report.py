import json
import re
import subprocess
import sys
from contextlib import closing

import pytest

from support.console import PATIENCE_MS, chromium
from support.exported_plans import SCHOOL, SCRIPT, fleet_mission, saved
from support.hand_plans import at
from uav_scheduler.cli.main import main
from uav_scheduler.dispatch.journal import Journal
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.zones import Zone
from uav_scheduler.sim.simulation import Simulation
from uav_scheduler.solvers.effort import Effort


def test_in_a_browser_it_asks_for_nothing_and_runs_nothing(tmp_path):
    out = tmp_path / "report.html"
    assert main(["report", saved(tmp_path), "--out", str(out), "--title", "</title>Drill"]) == 0
    requests, complaints = [], []
    with chromium() as browser:
        page = browser.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.goto(out.as_uri())
        assert page.title().startswith("</title>Drill")
        assert page.locator("script, img").count() == 0
        assert SCRIPT in page.inner_text("#unserved")
        assert SCHOOL in page.inner_text("#tasks")

        first_map = page.locator(".map").first
        picture, routes = first_map.locator(".window > svg"), first_map.locator(".route")
        width = picture.bounding_box()["width"]
        first_map.get_by_text("2×").click()
        assert picture.bounding_box()["width"] == pytest.approx(2 * width, rel=0.05)
        first_map.locator("select").select_option(label="Only kite")
        assert [route.is_visible() for route in routes.all()] == [False, True]
        page.emulate_media(media="print")
        assert picture.bounding_box()["width"] <= page.viewport_size["width"]
    assert requests == [out.as_uri()]
    assert complaints == []


def test_it_needs_no_ros_console_or_autopilot(tmp_path):
    script = (
        "import sys; sys.modules.update(dict.fromkeys(('nicegui', 'rclpy', 'pymavlink')));"
        "from uav_scheduler.cli.main import main; plan, out = sys.argv[1:];"
        "sys.exit(main(['report', plan, '--out', out + '.html'])"
        " or main(['export', plan, '--format', 'qgc', '--out', out]))"
    )
    subprocess.run([sys.executable, "-c", script, saved(tmp_path), tmp_path / "out"], check=True)
    assert (tmp_path / "out.html").is_file()
    assert (tmp_path / "out/kite-1.plan").is_file()


def test_it_does_not_overwrite_its_input_even_through_a_link(tmp_path, capsys):
    (tmp_path / "link.html").symlink_to(plan := saved(tmp_path))
    assert main(["report", plan, "--out", str(tmp_path / "link.html")]) == 2
    assert "would overwrite an input" in capsys.readouterr().err


def test_a_mission_in_place_of_a_plan_is_recognised(tmp_path, capsys):
    (path := tmp_path / "mission.json").write_text(json.dumps(fleet_mission()))
    assert main(["report", str(path), "--out", str(tmp_path / "x.html")]) == 2
    assert "is a mission, not a plan" in capsys.readouterr().err


def test_a_journal_is_read_while_its_scheduler_holds_it_and_is_left_alone(tmp_path):
    path, out = tmp_path / "journal", tmp_path / "report.html"
    mission = Mission.model_validate(fleet_mission(jobs=[], demands=[]))
    simulation = Simulation(mission, Effort(iterations=5))
    with closing(Journal(path)) as simulation.journal:
        simulation.restart_scheduler()
        for task in mission.tasks:
            simulation.dispatcher.submit_task(task, 0.0)
        simulation.run(until_s=30)
        fire = Zone(id="fire", centre=at(3000), radius_m=50)
        simulation.dispatcher.add_zone(fire, simulation.now_s)
        simulation.run()
        before = {file: file.read_bytes() for file in tmp_path.iterdir()}
        assert main(["report", str(path), "--out", str(out)]) == 0
        assert {file: file.read_bytes() for file in tmp_path.iterdir() if file != out} == before
    text = re.sub(r"<[^>]*>", "", out.read_text())
    assert "as flown" in text
    assert "Tasks served3 of 4" in text
    assert "Deadlines met1 of 2" in text
    assert "No flying inside fire, from 0:00:30" in text
    assert SCHOOL in text


@pytest.mark.parametrize(("size", "message"), [(None, "no scheduler has run"), (200, "damaged")])
def test_a_useless_journal_is_named(tmp_path, capsys, size, message):
    path = tmp_path / "journal"
    Journal(path).close()
    path.write_bytes(path.read_bytes()[:size])
    assert main(["report", str(path), "--out", str(tmp_path / "x.html")]) == 2
    error = capsys.readouterr().err
    assert error.startswith(f"error: {path}: ")
    assert message in error
