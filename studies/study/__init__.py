"""The study file: reading it, checking it, and describing it to editors and new users."""

from studies.study.derive import derive_columns
from studies.study.parameters import parse_parameters
from studies.study.reading import SolveFor, Study, read_assessment, read_study
from studies.study.spec import schema
from studies.study.template import template

__all__ = [
    "SolveFor",
    "Study",
    "derive_columns",
    "parse_parameters",
    "read_assessment",
    "read_study",
    "schema",
    "template",
]
