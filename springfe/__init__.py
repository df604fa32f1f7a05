"""Finite-element studies of helical springs."""
