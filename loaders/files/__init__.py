"""Bytes go in; a `Grid` of cells or a tree of lists and mappings comes out."""
