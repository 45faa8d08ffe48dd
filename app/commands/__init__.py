"""The longer commands of `opsbond.cli`, and what all of them share."""
