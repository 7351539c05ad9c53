"""The entry points: commands, batches and the dashboard take files in and give answers out."""
