"""A database goes in; the named queries' texts and a stored market's lattice come out."""
