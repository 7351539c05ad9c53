"""Markets in tables. A file becomes a `Grid` and then a `Table`, which a `Layout` reads."""
