"""The client of a server's stream."""
