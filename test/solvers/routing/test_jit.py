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


def test_a_cached_kernel_is_rebuilt_when_a_callee_in_another_file_changes(tmp_path):
    (tmp_path / "callees").mkdir()
    (tmp_path / "caller.py").write_text(CALLER)
    environment = {"PYTHONPATH": str(Path(uav_scheduler.__file__).parents[1])}

    def answer_and_cache_hits(answer):
        (tmp_path / "callees" / "answer.py").write_text(CALLEE.format(answer))
        command = [sys.executable, "-B", "caller.py"]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert [answer_and_cache_hits(n) for n in (1, 1, 2)] == [["1", "0"], ["1", "1"], ["2", "0"]]
