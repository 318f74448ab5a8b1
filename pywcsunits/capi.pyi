# This module is for `cimport`; it has nothing for Python. See capi.pxd.
