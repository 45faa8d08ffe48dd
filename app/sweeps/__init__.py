"""Many runs of one case: planning them, running them apart, and keeping their rows."""
