"""Fatigue by cycle blocks: solve one load cycle, degrade the materials in place for many, and repeat."""
