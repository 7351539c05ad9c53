"""A lattice goes in; its nodes and edges come out, as the schema declares them."""
