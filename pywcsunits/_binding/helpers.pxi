# What the binding needs from the layers that are built on it.

cdef object find_helper = None
cdef dict helpers = {}


def connect(finder):
    """Take the function that finds a helper by its name, at first need."""
    global find_helper
    find_helper = finder


cpdef object helper(str name):
    found = helpers.get(name)
    if found is None:
        found = helpers[name] = find_helper(name)
    return found
