"""The two ways in which a geometry can be refused."""


class Infeasible(Exception):
    """The part cannot exist, or cannot take its load. The message names the dimension to change."""


class MeshError(Exception):
    """The part can exist, but its mesh is not fit to be solved."""
