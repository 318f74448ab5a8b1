# A converter is pickled as its strings and options.

PICKLE_FORMAT = 1


cpdef check_pickle_format(version):
    if version > PICKLE_FORMAT:
        import pickle

        raise pickle.UnpicklingError(
            f"this converter was pickled in format {version} by a newer pywcsunits"
        )


cdef object subclass_state(instance):
    """Return what pickle itself would save; its default refuses a C base class."""
    import copyreg

    getstate = getattr(type(instance), "__getstate__", None)
    if getstate is not None and getstate is not getattr(object, "__getstate__", None):
        return getstate(instance)
    names = copyreg._slotnames(type(instance))
    slots = {name: getattr(instance, name) for name in names if hasattr(instance, name)}
    attributes = getattr(instance, "__dict__", None) or None
    return (attributes, slots) if slots else attributes
