"""A user's query goes in; it comes out safe to run, and its rows as plain values."""
