"""Arrays that carry more than numbers: units, masks, labels or chunks.

Each package has a module that follows `protocol.Kind`, and a row in `unwrap.KINDS`.
"""
