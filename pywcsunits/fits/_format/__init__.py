"""The bytes of a FITS file: cards, HDUs, rows, tiles and checksums."""
