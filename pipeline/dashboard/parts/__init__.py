"""Figures, names and addresses go in; the text, tables and pictures of a page come out."""
