"""Bars and sheets on bond springs, which every model shares."""
