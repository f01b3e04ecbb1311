"""The versions of one fact or advice, as its read table keeps them."""

from collections.abc import Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from ..tables import OPEN_ENDED

T = TypeVar("T")


class Version(NamedTuple, Generic[T]):
    number: int
    fact: T
    commit: int
    ended: int

    @property
    def stands(self) -> bool:
        return self.ended == OPEN_ENDED


def next_version(versions: Sequence[Version[Any]]) -> int:
    """A removal takes a version too, and has no row."""
    return versions[-1].number + (1 if versions[-1].stands else 2) if versions else 1
