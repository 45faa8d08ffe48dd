"""The result of a run, with its printout, plots and files."""
