"""The protobuf messages. clients/python/generate.py makes them from proto/."""
