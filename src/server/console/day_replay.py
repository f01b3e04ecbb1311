"""The replay of a day, as far as the caller of a page may see it."""

from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from ...domain.errors import ExdateError
from ...results import Replay
from .page_request import PageRequest


def replay_for_caller(page: PageRequest, day: date, commit_number: int | None) -> Replay | None:
    """Return a day's replay with its dues, or None if the day has nothing to replay.

    A member may not ask for a replay, but may ask for its own report. The ledger returns the replay
    as that report shows it, so a member's page can show nothing that its report does not.
    """
    try:
        if page.caller.member_filter:
            with TemporaryDirectory() as folder:
                unused_file = Path(folder, "report.html")
                answer = page.ask("report", ex_date=day, known_at=commit_number, output=unused_file)
        else:
            answer = page.ask("replay", ex_date=day, known_at=commit_number)
    except ExdateError as error:
        if error.code == "no_match":
            return None
        raise
    replay: Replay = answer.source
    return replay
