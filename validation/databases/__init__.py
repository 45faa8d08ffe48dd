"""Public databases of tested beams, each row turned into a case. The files are the user's to fetch."""
