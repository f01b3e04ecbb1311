"""Building frozen values in bulk."""

from collections.abc import Callable
from dataclasses import fields, make_dataclass
from functools import cache
from typing import Any, TypeVar

T = TypeVar("T")


@cache
def _builder(cls: Any) -> Any:
    def freeze(built: Any) -> None:
        built.__class__ = cls

    names, namespace = [field.name for field in fields(cls)], {"__post_init__": freeze}
    return make_dataclass(cls.__name__, names, namespace=namespace, slots=True, eq=False)


def builder(cls: Callable[..., T]) -> Callable[..., T]:
    """A constructor for a frozen, slotted dataclass. It runs none of the class's own checks.

    A frozen class sets each field by a slow call. This fills a plain twin, then changes its class.
    """
    build: Callable[..., T] = _builder(cls)
    return build
