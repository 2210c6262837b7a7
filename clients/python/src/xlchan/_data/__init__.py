"""The classes that a program sees, and how they are read from messages and written to them."""
