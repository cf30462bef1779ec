"""Selection algorithms, one a file, each a state machine (see `base`)."""
