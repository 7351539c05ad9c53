"""An address goes in; a `Store` comes out, which keeps markets by name and answers queries."""
