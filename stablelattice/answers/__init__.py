"""A market or its lattice goes in; what a person asked about it comes out."""
