"""Stored pickles name this module."""

from ._binding.core import *  # noqa: F403
