"""A `Table` goes in; one side's agents and their lists come out."""
