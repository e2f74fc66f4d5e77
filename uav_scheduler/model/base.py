"""The base class and the field types that all models share."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

# Far above any real quantity, and low enough that sums and products of two stay finite.
_LARGEST = 1e15


class Frozen(BaseModel):
    """Immutable, with no unknown keys, NaNs or infinities."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )


def _printable(text: str) -> str:
    if not text.strip():
        raise ValueError("is empty; give it a name")
    # `isprintable` is the quick test, but it also refuses spaces such as the ideographic one.
    if not text.isprintable() and any(c < " " or "\x7f" <= c <= "\x9f" for c in text):
        raise ValueError(f"{text!r} holds a control character; remove it")
    return text


def _as_triangle(value: object) -> object:
    if not isinstance(value, list | tuple):
        return (value, value, value)
    if len(value) != 3:
        raise ValueError(f"has {len(value)} numbers; give one, or [least, likely, most]")
    return value


def _in_order(triangle: tuple[float, float, float]) -> tuple[float, float, float]:
    if not triangle[0] <= triangle[1] <= triangle[2]:
        raise ValueError(f"{list(triangle)} is out of order; write [least, likely, most]")
    return triangle


Id = Annotated[str, Field(max_length=200), AfterValidator(_printable)]
NonNegative = Annotated[float, Field(ge=0, le=_LARGEST)]
Positive = Annotated[float, Field(gt=0, le=_LARGEST)]
Share = Annotated[float, Field(ge=0, le=1)]

# An uncertain amount as (least, likely, most). One number stands for all three.
Triangle = Annotated[
    tuple[NonNegative, NonNegative, NonNegative],
    BeforeValidator(_as_triangle),
    AfterValidator(_in_order),
]


def known_version(version: int, newest: int, what: str) -> int:
    if not 1 <= version <= newest:
        raise ValueError(
            f"this release reads {what} format {newest}, not {version}; "
            "upgrade uav-scheduler if a newer release wrote the file"
        )
    return version
