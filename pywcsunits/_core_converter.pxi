# The UnitConverter class.
cimport cython

cdef object convert_container = None


cdef class UnitConverter:
    """UnitConverter(have, want, translate_units="", *, ctrl=None, dialect="wcslib")

    An immutable conversion from one FITS unit to another:
    ``(scale * x + offset) ** power``.

    Parameters
    ----------
    have, want : str or bytes
        The units to convert from and to, such as ``"JY/BEAM"``.
    translate_units : str
        Any of the letters ``s``, ``h`` and ``d``, to read a bare ``S``, ``H`` or
        ``D`` as second, hour or day. ``ctrl`` is another name for it.
    dialect : {"wcslib", "fits"}
        What pywcs reads, or strictly Paper I.

    Raises
    ------
    UnitError
        If a unit cannot be read, or the two do not conform.
    """

    cdef lib.pwu_converter converter
    cdef str given_have, given_want  # None until the converter is initialised
    cdef unsigned flags
    cdef object __weakref__

    # The work is done here, not in __cinit__, so a subclass may take other arguments.
    def __init__(
        self, have, want, translate_units=None, *, ctrl=None, dialect="wcslib"
    ):
        cdef unsigned flags = 0
        if ctrl is not None:
            if translate_units is not None:
                raise TypeError("give translate_units or ctrl, not both")
            translate_units = ctrl
        if translate_units is not None:
            flags = translation_flags(translate_units)
        self.build(as_text(have), as_text(want), flags | dialect_flags(dialect))

    @cython.final
    cdef int build(self, str have, str want, unsigned flags) except -1:
        cdef lib.pwu_spec source, target
        cdef lib.pwu_error error
        if self.given_have is not None:
            raise TypeError("a UnitConverter is immutable: make a new one")
        _have_owner = lend(have, &source)
        _want_owner = lend(want, &target)
        if lib.pwu_converter_from_specs(&self.converter, source, target, flags, &error):
            raise failure(&error, have, want, flags)
        self.given_have, self.given_want, self.flags = have, want, flags
        return 0

    @cython.final
    cdef const lib.pwu_converter *checked(self) except NULL:
        if self.given_have is None:
            raise RuntimeError("UnitConverter.__init__ has not been called")
        return &self.converter

    def convert(self, array, *, out=None, dtype=None, threads=None):
        """Convert values from `have` to `want`, in one pass over memory.

        Parameters
        ----------
        array : array_like
            Anything that casts safely to float64, in any byte order and layout.
        out : ndarray, optional
            A float32 or float64 array of the same shape, which may be `array`.
        dtype : {float64, float32}, optional
            The type of the result. The arithmetic is always done in float64.
        threads : int, optional
            The most threads to use, in place of `get_num_threads`.

        Returns
        -------
        ndarray
            `out`, or a new C-ordered array. A masked array stays masked.
        """
        global convert_container
        cdef const lib.pwu_converter *converter = self.checked()
        plain = as_plain_array(array)
        if plain is not None and (out is None or type(out) is NDARRAY):
            return convert_array(converter, plain, out, dtype, threads, None)
        if convert_container is None:
            from ._containers import convert_container
        thread_limit(threads)
        return convert_container(self, array, out, dtype, threads)

    def inverse(self):
        """Return the converter from `want` to `have`, with the same options."""
        self.checked()
        return UnitConverter(self.given_want, self.given_have, **options_of(self))

    @property
    def have(self):
        """The unit to convert from, in standard names."""
        self.checked()
        return translate_text(self.given_have, self.flags)

    @property
    def want(self):
        """The unit to convert to, in standard names."""
        self.checked()
        return translate_text(self.given_want, self.flags)

    @property
    def scale(self):
        """The factor of the conversion."""
        return self.checked().scale

    @property
    def offset(self):
        """What is added after scaling."""
        return self.checked().offset

    @property
    def power(self):
        """The exponent that is applied after the offset."""
        return self.checked().power

    @cython.final
    cdef tuple identity(self):
        return self.have, self.want, formula_terms(self.checked())

    def __eq__(self, other):
        if not isinstance(other, UnitConverter):
            return NotImplemented
        return self.identity() == (<UnitConverter>other).identity()

    def __hash__(self):
        return hash(self.identity())

    def __repr__(self):
        if self.given_have is None:
            return "<pywcsunits.UnitConverter (not initialised)>"
        from ._formula import write_formula

        return (
            f"<pywcsunits.UnitConverter {self.have!r} to {self.want!r} "
            f"{write_formula(self)}>"
        )

    def __reduce__(self):
        from ._pickling import reduce_converter

        self.checked()
        return reduce_converter(
            self, self.given_have, self.given_want, options_of(self)
        )


cpdef unsigned dialect_flags(dialect) except? 0xffff:
    if dialect == "wcslib":
        return 0
    if dialect == "fits":
        return lib.PWU_DIALECT_FITS
    raise ValueError(f'dialect must be "wcslib" or "fits", not {dialect!r}')


cpdef dict options_of(UnitConverter converter):
    """Return the keyword arguments that would make this converter again."""
    letters = [key for key, flag in TRANSLATE_FLAGS.items() if converter.flags & flag]
    return {
        "translate_units": "".join(letters),
        "dialect": "fits" if converter.flags & lib.PWU_DIALECT_FITS else "wcslib",
    }


def convert_plain(
    UnitConverter converter not None, cnp.ndarray array not None, out, dtype, threads,
    mask=None,
):
    """Convert the bare values of an array, ignoring errors where mask is set."""
    return convert_array(converter.checked(), array, out, dtype, threads, mask)


def convert(array, have, want, *, out=None, dtype=None, threads=None, **options):
    """Convert values in one call; `options` are those of `UnitConverter`."""
    converter = UnitConverter(have, want, **options)
    return converter.convert(array, out=out, dtype=dtype, threads=threads)
