"""Markets' graphs go in; each lands in a database, or in import files, whole or not at all."""
