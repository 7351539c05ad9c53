"""A strict market goes in; its lattice comes out, to list, count, select from and optimise."""
