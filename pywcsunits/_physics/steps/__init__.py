"""The physics: one module for each step.

Most steps multiply. Such a module has `reduce(state, context)`, which yields what one
side of a conversion can be turned into, always in the same direction: towards a flux
density per frequency and steradian. The planner looks for where the two sides meet.
"""
