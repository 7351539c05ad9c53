"""A stored market goes in; it comes out in memory, with what the views ask of it worked out."""
