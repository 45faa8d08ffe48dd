"""What a path means: the failure mode, and what the reader should be warned of."""
