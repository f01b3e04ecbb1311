"""The released import path for the kinds of corporate action, which `actions.kinds` defines.

A host adds a kind of its own by subclassing one of the classes that it imports from here.
"""

from .actions.kinds import *  # noqa: F403
