"""An address goes in; a database that runs transactions and queries comes out."""
