"""The HTTP API and the console: requests in, results out. It holds no rules of the ledger's.

`create_app` needs the extra `server`. `tokens` does not.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .app import create_app
else:

    def __getattr__(name: str) -> object:
        if name != "create_app":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .app import create_app

        return create_app


__all__ = ["create_app"]
