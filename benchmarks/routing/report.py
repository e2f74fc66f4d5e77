"""Trials as a Markdown table and as a plot."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import mean

from trial import OURS, Trial, cpu_share, mean_gap

# The target: our mean reward after the first limit is at least any peer's after the second.
_OURS_S, _PEERS_S = 0.1, 10

Curves = dict[str, dict[float, list[Trial]]]


def table(trials: Sequence[Trial], lacks: Mapping[tuple[str, str], str]) -> str:
    limits = sorted({trial.limit_s for trial in trials if trial.solver != OURS})
    rows = [["Missions", "Solver", *(f"{limit:g} s" for limit in limits), "CPU share", "Reruns"]]
    rows.append(["---"] * len(rows[0]))
    verdicts = []
    for family, curves in _by_family(trials).items():
        for solver, curve in curves.items():
            own = [trial for group in curve.values() for trial in group]
            cells = [_cell(curve[limit]) if limit in curve else "" for limit in limits]
            reruns = sum(trial.reruns for trial in own)
            rows.append([family, solver, *cells, f"{cpu_share(own):.2f}", str(reruns)])
        verdicts.append(_verdict(family, curves))
    verdicts += [
        f"{family}: {peer} cannot express {lack}" for (family, peer), lack in lacks.items()
    ]
    return "\n".join([*(f"| {' | '.join(row)} |" for row in rows), "", *verdicts])


def plot(trials: Sequence[Trial], path: Path) -> None:
    from matplotlib.figure import Figure

    families = _by_family(trials)
    solvers = list(dict.fromkeys(trial.solver for trial in trials))
    figure = Figure(figsize=(3.2 * len(families), 3.4), layout="constrained")
    panels = figure.subplots(1, len(families), sharey=True, squeeze=False)[0]
    for panel, (family, curves) in zip(panels, families.items(), strict=True):
        best = max(_reward(group) for curve in curves.values() for group in curve.values())
        for solver, curve in curves.items():
            took_s = [mean(trial.cpu_s for trial in group) for group in curve.values()]
            shares = [100 * _reward(group) / best for group in curve.values()]
            number = solvers.index(solver)
            panel.plot(took_s, shares, color=f"C{number}", marker="os^v"[number], label=solver)
        panel.set(
            title=family,
            xscale="log",
            xlabel="time on a core (s)",
            ylim=(88, 100.5),
        )
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("mean reward (% of the best)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    figure.savefig(path, dpi=100)


def _by_family(trials: Sequence[Trial]) -> dict[str, Curves]:
    families: dict[str, Curves] = defaultdict(lambda: defaultdict(dict))
    for trial in trials:
        families[trial.family][trial.solver].setdefault(trial.limit_s, []).append(trial)
    return families


def _reward(trials: Sequence[Trial]) -> float:
    return mean(trial.reward for trial in trials)


def _cell(trials: Sequence[Trial]) -> str:
    gap = f" ({mean_gap(trials):.2f} %)" if trials[0].record else ""
    return f"{_reward(trials):.1f}{gap}"


def _verdict(family: str, curves: Curves) -> str:
    rival = max(set(curves) - {OURS}, key=lambda peer: _reward(curves[peer][_PEERS_S]))
    ratio = _reward(curves[OURS][_OURS_S]) / _reward(curves[rival][_PEERS_S])
    return (
        f"{family}: ours after {_OURS_S} s is {ratio:.2%} of {rival} after {_PEERS_S} s: "
        f"{'met' if ratio >= 1 else 'MISSED'}"
    )
