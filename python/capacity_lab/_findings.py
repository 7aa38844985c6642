"""The engine's errors and findings, in Python's terms."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any


class InputError(ValueError):
    """The data or a keyword cannot be used. The message gives the cause and the remedy."""

    __module__ = "capacity_lab"


class CapacityWarning(UserWarning):
    """Something that could make the numbers mislead. Its text starts with its code in brackets."""

    __module__ = "capacity_lab"

    code: str
    """Its kind, such as `drift`."""
    cure: dict[str, Any]
    """Keywords that would remove it, if there are any."""

    def __init__(self, message: str, code: str = "", cure: Mapping[str, Any] | None = None) -> None:
        super().__init__(message)
        self.code, self.cure = code, dict(cure or {})


def finding(code: str, message: str, cure: Mapping[str, Any] | None = None) -> CapacityWarning:
    text = f"[{code}] {message}"
    if cure:
        text += f" {cure['label']}: {', '.join(f'{name}={value!r}' for name, value in cure['settings'].items())}."
    return CapacityWarning(text, code, cure and cure["settings"])


def warn(findings: Iterable[CapacityWarning]) -> None:
    """Issues them at the line that called the package."""
    for one in findings:
        warnings.warn(one, stacklevel=4)
