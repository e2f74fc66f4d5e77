"""Wording that the messages of every layer share."""


def counted(count: int, noun: str) -> str:
    """As in "1 task" and "1,200 tasks"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"
