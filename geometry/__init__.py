"""Dimensions in, meshes with named regions and node sets out. Knows no loads and no materials."""
