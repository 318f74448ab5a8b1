"""Decides what a rewrite does to each HDU, and edits its header to match."""
