"""How a database keeps its commits: journal settings, checkpoints and standbys."""

from abc import ABC, abstractmethod

from .driver import Cursor


class Durability(ABC):
    """Reads and changes the settings that decide where a commit is kept, and how safely."""

    can_have_standbys = False

    @abstractmethod
    def unsafe_settings(self, cursor: Cursor) -> list[str]:
        """Return the settings in force under which a crash can lose an acknowledged commit."""

    def is_standby(self, cursor: Cursor) -> bool:
        """Return whether the server is a standby, which may lag behind its primary."""
        return False

    def is_standby_down(self, cursor: Cursor) -> bool:
        """Return whether commits here must wait for a standby that is not confirming them."""
        return False

    def use_wal(self, cursor: Cursor, seconds: float) -> None:
        """Switch a file of exdate's own to a write-ahead log, so readers go on beside a writer."""
        return

    def checkpoint(self, cursor: Cursor) -> None:
        """Bring every commit from the write-ahead log into the database's own file."""
        return
