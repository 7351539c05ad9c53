"""A Neo4j server on this machine, with no Java, Maven or Docker installed."""
