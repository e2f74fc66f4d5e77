"""A broken rule, and how near a plan has to come to keeping one."""

from dataclasses import dataclass

# Room for floating-point error, in seconds, kilograms or batteries.
EPSILON = 1e-6
# A plan file may round its times by this much, and the position of a task or base by this much.
ROUNDING_S = 0.1
ROUNDING_M = 2.0
# In a real run, the last few reports may not have arrived.
UNHEARD_S = 10.0


@dataclass(frozen=True)
class Violation:
    """`rule` is a code for programs. `subject` is the id of the UAV, task or job at fault."""

    rule: str
    subject: str
    detail: str

    def __str__(self) -> str:
        return f"{self.subject} {self.detail} ({self.rule})."


def figure(value: float) -> str:
    """A number with up to three decimals, and no trailing zeros."""
    return f"{value:,.3f}".rstrip("0").rstrip(".")
