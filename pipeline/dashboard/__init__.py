"""A store and the address of a page go in; that page, or a file that it offers, comes out."""
