"""A `Grid` goes in; a `Table`, with its header found and a row for each agent, comes out."""
