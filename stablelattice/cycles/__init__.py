"""A numbered market goes in; its two optimal matchings and the cycles between them come out."""
