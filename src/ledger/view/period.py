"""The run of business dates that a query asks about."""

from dataclasses import dataclass
from datetime import date

from ...domain.errors import ExdateError


@dataclass(frozen=True, slots=True)
class Period:
    """The dates from `first` to `end`, both included."""

    first: date = date.min
    end: date | None = None  # None if the query named no last date.

    def __post_init__(self) -> None:
        if self.first > self.last:
            raise ExdateError(
                f"the first date, {self.first}, is after the last, {self.last}.", "invalid_argument"
            )

    @property
    def last(self) -> date:
        """The last date, which is `date.max` if the period has no end."""
        return self.end or date.max

    @property
    def is_all_time(self) -> bool:
        return self.first == date.min and self.last == date.max

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last
