"""Names and rules go in; a checked, numbered market comes out."""
