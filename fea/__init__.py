"""Mesh, material and supports in; displacements, stresses and reactions out. Knows no springs."""
