"""The subcommands of `opsbond.cli`, and the helpers that they share."""
