"""Stored pickles name this module."""

from ._strings.unit import Dimensions, parse

__all__ = ["Dimensions", "parse"]
