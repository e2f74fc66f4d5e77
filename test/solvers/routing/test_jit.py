import subprocess
import sys
from pathlib import Path

import uav_scheduler

CALLER = """
from callees.answer import answer
from uav_scheduler.solvers.jit import kernel

@kernel
def ask():
    return answer()

print(ask(), sum(ask.stats.cache_hits.values()))
"""
CALLEE = "from uav_scheduler.solvers.jit import step\n@step\ndef answer():\n    return {}\n"


def run(folder, script):
    environment = {"PYTHONPATH": str(Path(uav_scheduler.__file__).parents[1])}
    command = [sys.executable, "-B", script]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


def test_a_cached_kernel_is_rebuilt_when_a_callee_in_another_file_changes(tmp_path):
    (tmp_path / "callees").mkdir()
    (tmp_path / "caller.py").write_text(CALLER)

    def answer_and_cache_hits(answer):
        (tmp_path / "callees" / "answer.py").write_text(CALLEE.format(answer))
        return run(tmp_path, "caller.py")

    assert [answer_and_cache_hits(n) for n in (1, 1, 2)] == [["1", "0"], ["1", "1"], ["2", "0"]]


def test_a_kernel_loads_without_the_compiler_and_new_code_can_still_call_it(tmp_path):
    (tmp_path / "callees").mkdir()
    (tmp_path / "callees" / "answer.py").write_text(CALLEE.format(7).replace("step", "kernel"))
    first = "import sys; from callees.answer import answer\n"
    first += "print(answer(), 'scipy.linalg' in sys.modules)\n"
    (tmp_path / "alone.py").write_text(first)
    (tmp_path / "caller.py").write_text(first + CALLER)

    assert run(tmp_path, "alone.py") == ["7", "True"]
    assert run(tmp_path, "caller.py") == ["7", "False", "7", "0"]
