"""The contenders of speed.py, each of which runs in a process of its own, and the means of timing them."""
