"""What a new kind of action is built from, under the name that the manual gives hosts."""

from .actions.kinds import *  # noqa: F403
