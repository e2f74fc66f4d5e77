"""Wording that the messages of every layer share."""


def counted(count: int, one: str, many: str = "") -> str:
    """As in "1 task" and "1,200 tasks". `many` is for a plural that does not just add an s."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"
