"""A tree or a numbered text goes in and a `Draft` comes out; a document is written back."""
