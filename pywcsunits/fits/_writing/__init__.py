"""Carries out the plans of a rewrite."""
