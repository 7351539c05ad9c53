"""The subcommands. Each takes its arguments, calls the library once, and prints the result."""
