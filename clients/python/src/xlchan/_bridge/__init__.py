"""The parts of xlchan-bridge."""
