"""Prints a benchmark's results row by row, as Markdown that a page of docs/ can take."""

import os


def table(title: str, *headings: str) -> None:
    print(f"\n{title}; load {os.getloadavg()[0]:.1f}\n")
    row(*headings)
    row(*["---"] * len(headings))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
