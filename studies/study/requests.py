"""The `compare` and `fit` keys."""

from collections.abc import Mapping

from results.errors import suggestion
from results.formulas import formula_named, formulas_for
from results.requests import Comparison, Fit
from studies.files.document import Node
from studies.files.names import folded, identifier, shown, spelt
from studies.files.table import name_and_unit
from studies.study import spec
from studies.study.scope import TABLE, Scope
from studies.study.values import constant


def read_comparisons(
    node: Node | None, scope: Scope, model: str | None, units: Mapping[str, str]
) -> dict[Comparison, str] | None:
    """Each with its place. None stands for every formula that applies."""
    if node is None:
        return None
    entries = {} if node.value == [] else node.mapping("compare")
    outputs = [scope.name(name_and_unit(key)[0], item) for key, item in entries.items()]
    found: dict[Comparison, str] = {}
    for output, entry in zip(outputs, entries.values(), strict=True):
        for item in entry.items():
            for comparison in _candidates(item, output, scope, model, units, outputs):
                twin = next(
                    (c for c in found if (c.output, c.label) == (output, comparison.label)), comparison
                )
                if twin != comparison:
                    raise item.error(
                        f"{shown(twin.label)} labels two things under {output}; see {found[twin]}."
                    )
                _check_column(comparison, item, units)
                found[comparison] = item.place
    return found


def _candidates(
    item: Node, output: str, scope: Scope, model: str | None, units: Mapping[str, str], beside: list[str]
) -> list[Comparison]:
    def column(text: str, node: Node) -> str | None:
        """Under `rate`, the name `rate` can only mean the table's."""
        name, unit = name_and_unit(text)
        if not unit and not all(c.isalnum() or c in "_ .'#@" for c in text) and not scope.find(name):
            return None
        with node.blamed():
            found = scope.find(name)
            return scope.find(TABLE + output) or found if found == output else found

    def formula(text: str, node: Node) -> str | None:
        name = (
            ".".join(map(folded, text.split(".")))
            if text.replace(".", "").replace(" ", "").replace("-", "_").isidentifier()
            else ""
        )
        with node.blamed():
            return name if formula_named(name, output, model, units.get(output, ""), beside) else None

    def candidate(label: str | None, node: Node) -> Comparison:
        text = node.text(label or f"Each entry under {output}")
        own = column(text, node)
        # A table's column may be called after a formula; the column is then reached by {column: NAME}.
        if name := formula(text, node):
            return Comparison(output, label or name, formula=name)
        if own:
            return Comparison(output, label or own, column=own)
        if identifier(text) == text and not text[:1].isdigit():
            known = sorted({f.name for f in formulas_for(model, output) or formulas_for(model)})
            hint = (
                suggestion(folded(text), [*known, *sorted(scope.names)]) or f" Formulas: {', '.join(known)}."
            )
            raise node.error(f"There is no formula or column {shown(text)}.{hint}")
        return Comparison(output, label or text, expression=scope.expression(node, label or output).text)

    if isinstance(item.value, dict):
        found = []
        for label, node in item.value.items():
            if folded(label) == "column":
                name = column(node.text("column"), node) or scope.name(node.text("column"), node)
                found.append(Comparison(output, name, column=name))
            else:
                found.append(candidate(None if folded(label) in ("expression", "formula") else label, node))
        return found
    if folded(item.text(f"Each entry under {output}")) == "all" and not scope.find("all"):
        names = dict.fromkeys(f.name for f in formulas_for(model, output) if f.default)
        if not names:
            raise item.error(f"There are no formulas for {output}.")
        return [Comparison(output, name, formula=name) for name in names]
    return [candidate(None, item)]


def _check_column(comparison: Comparison, node: Node, units: Mapping[str, str]) -> None:
    output, column = comparison.output, comparison.column
    if column == output:
        raise node.error(f"{output} cannot be compared with itself.")
    if column and units.get(column) and units.get(output) and units[column] != units[output]:
        raise node.error(
            f"{column} is in {units[column]}, so it cannot be compared with {output} in {units[output]}."
        )


def read_fits(node: Node | None, scope: Scope) -> tuple[Fit, ...]:
    return tuple(
        _fit(scope.name(name_and_unit(key)[0], entry), item, scope)
        for key, entry in (node.mapping("fit") if node else {}).items()
        for item in entry.items() or [entry]
    )


def _fit(output: str, node: Node, scope: Scope) -> Fit:
    given, entries = node.read(spec.Fit, f"The fit of {output}")

    def columns(key: str) -> tuple[str, ...]:
        items = entries[key].items() if key in entries else []
        return tuple(dict.fromkeys(scope.name(item.text(key), item) for item in items))

    weight = scope.expression(entries["weight"], "weight").text if "weight" in entries else None
    if ("expression" in entries) == bool(columns("polynomial")):
        raise node.error(f"The fit of {output} needs either an expression or a polynomial.")
    stray = "degree" if "expression" in entries else "coefficients"
    if stray in entries:
        raise entries[stray].error(f"This kind of fit takes no {stray}.")
    if "polynomial" in entries:
        return Fit(output, None, {}, columns("polynomial"), given.degree, weight, columns("by"))

    starts = _coefficients(entries.get("coefficients"))
    if not starts:
        raise node.error(f"The fit of {output} needs coefficients with starting values: {{a: 1, b: 0.5}}.")
    others = frozenset(name for name in scope.names if not spelt(name, starts) or len(name) == 1)
    expression = Scope(others | set(starts), choices=scope.choices).expression(entries["expression"], output)
    if unused := [name for name in starts if name not in expression.names]:
        raise entries["coefficients"].error(f"The expression does not use {', '.join(unused)}.")
    return Fit(output, expression.text, starts, weight=weight, by=columns("by"))


def _coefficients(node: Node | None) -> dict[str, float]:
    if node and isinstance(node.value, dict):
        return {
            name: 1.0 if item.value is None else constant(item, name, "") for name, item in node.value.items()
        }
    return {item.text("A coefficient"): 1.0 for item in (node.items() if node else [])}
