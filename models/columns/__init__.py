"""Closed forms for a column: its stiffness and its strength in shear, and the buckling of its bars."""
