"""The facts of physical conversions, as FITS headers keep them."""
