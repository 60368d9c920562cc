"""Draws the plots of docs/findings.md that a run of the benchmarks has figures for: plot.py RESULTS.json FOLDER"""
import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure


@dataclass
class Plot:
    file: str
    benchmark: str
    title: str
    unit: str
    lines: dict[str, str]
    y_scale: str = "linear"
    x_scale: str = "linear"


def of_sets(unit: str) -> dict[str, str]:
    return {f"or_set_{unit}": "or-set", f"space_{unit}": "or-set-space", f"spacetime_{unit}": "or-set-spacetime"}


PLOTS = [
    Plot("queue-merge", "paper_queue_merge", "One merge of queues", "milliseconds",
         {"quark_ms": "quark/queue", "peepul_ms": "peepul/queue", "queue_ms": "queue"}, y_scale="log"),
    Plot("set-size", "paper_set_size", "Size of the merged set", "entries",
         {"quark": "quark/or-set", "peepul": "peepul/or-set-space", "or_set_space": "or-set-space"}, x_scale="log"),
    Plot("set-time", "paper_set_workload", "Time of the whole workload", "milliseconds", of_sets("ms")),
    Plot("set-memory", "paper_set_workload", "Peak of the heap", "kilobytes", of_sets("kB")),
]


def draw(plot: Plot, runs: list[dict[str, Any]], folder: Path) -> None:
    figure = Figure(figsize=(5.6, 3.4), layout="constrained")
    axes = figure.subplots()
    operations = [int(run["name"].split("operations:")[1].split("/")[0]) for run in runs]
    for (counter, label), marker in zip(plot.lines.items(), "^so"):
        axes.plot(operations, [run[counter] for run in runs], marker=marker, label=label)
    axes.set(title=plot.title, xlabel="operations", ylabel=plot.unit, xscale=plot.x_scale, yscale=plot.y_scale)
    if plot.y_scale == "linear":
        axes.set_ylim(bottom=0)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(folder / f"{plot.file}.svg", metadata={"Date": None, "Creator": None})


def main(results: Path, folder: Path) -> None:
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "mrdt"})
    everything = json.loads(results.read_text() or "{}").get("benchmarks", [])
    for plot in PLOTS:
        runs = [run for run in everything if run["name"].startswith(plot.benchmark) and "turns:1" not in run["name"]]
        if len(runs) > 1:
            draw(plot, runs, folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
