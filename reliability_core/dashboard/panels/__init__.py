"""The parts that pages are made of. They draw results and hold no statistics."""
