"""A `Table` and the columns to read go in; one side's agents and their lists come out."""
