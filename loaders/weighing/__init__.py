"""A `Table` goes in; its one clearly best layout comes out, with a use for every column."""
