"""An assessment in sentences and table cells, the same on the terminal and in the report."""

import numpy as np

from results.tables.assessment import Assessment
from results.tables.columns import shown
from results.tables.comparison import Candidate, Contest
from results.tables.deviation import Measure
from results.tables.fitting import FitResult
from results.tables.fitting.group import Coefficient, GroupFit
from results.tables.influence import Effect, Influence
from results.tables.table import Table


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def is_ours(table: Table, column: str | None) -> bool:
    """Whether finite elements gave this column."""
    return table.solved and column in table.outputs


def reference_name(table: Table, output: str) -> str:
    return "finite elements" if is_ours(table, output) else output


def candidate_name(table: Table, candidate: Candidate) -> str:
    return f"{candidate.label} (FE)" if is_ours(table, candidate.request.column) else candidate.label


def verdict(table: Table, assessment: Assessment, contest: Contest) -> str:
    """Which candidate is best, how wrong it is, and where."""
    best, measure = contest.candidates[0], contest.measure
    name, against = candidate_name(table, best), reference_name(table, contest.output)
    if best.score.worst_row is None:
        return "No case can be counted: they buckled, or no candidate has a value for them."
    rivals = sorted((c for c in contest.candidates[1:] if c.score.cases), key=lambda c: c.score.mean)
    # One with few cases is ranked last, however near it comes.
    closer = [c for c in rivals if c.score.mean < best.score.mean]
    to = f" to {against}" * is_ours(table, contest.output)
    lead = f"{name} is closest{to}:" if rivals and not closer else f"{name} differs from {against} by"
    worst = measure.text(best.score.worst, signed=True)
    if best.score.cases == 1:
        sentence = f"{lead} {worst}."
    else:
        where = assessment.case_in_words(best.score.worst_row, table.units)
        sentence = (
            f"{lead} {measure.text(best.score.mean)} on average over {best.score.cases:,} cases, and "
            f"{worst} at worst (case {best.score.worst_row + 1}{f': {where}' if where else ''})."
        )
    if closer:
        mean, cases = measure.text(closer[0].score.mean), plural(closer[0].score.cases, "case")
        sentence += f" {candidate_name(table, closer[0])} is closer, at {mean}, but covers only {cases}."
    elif rivals and (mean := measure.text(rivals[-1].score.mean)) != measure.text(best.score.mean):
        sentence += f" {candidate_name(table, rivals[-1])} is furthest, at {mean}."
    return sentence + f" {name} is judged under other conditions than it assumes." * bool(best.broken)


def caveats(contest: Contest) -> list[str]:
    """Where formulas are judged under other conditions than they assume."""
    sentences = []
    for assumption in dict.fromkeys(found for c in contest.candidates for found in c.broken):
        concerned = [c for c in contest.candidates if assumption in c.broken]
        *first, last = (c.label for c in concerned)
        names = f"{', '.join(first)} and {last} assume" if first else f"{last} assumes"
        names = "They all assume" if len(concerned) == len(contest.candidates) > 2 else names
        count = max(c.broken[assumption] for c in concerned)
        where = "here" if count == contest.counted.sum() else f"in {plural(count, 'case')}"
        sentences.append(f"{names} {assumption.assumed}, but {where} {assumption.instead}.")
    return sentences


def share(fraction: float) -> str:
    """A share that is not quite none or all never reads as none or all."""
    if np.isnan(fraction):
        return "–"
    return f"{100 * fraction if fraction in (0, 1) else np.clip(100 * fraction, 1, 99):.0f} %"


def marks(candidate: Candidate, row: int) -> str:
    """What counts against a candidate in a study's only case."""
    return ", ".join(
        ["unsafe"] * bool(candidate.unsafe == 1) + ["out of range"] * bool(candidate.outside[row])
    )


def unsafe_side(contest: Contest) -> str:
    quantity = contest.quantity
    return f"Unsafe means too {quantity.unsafe}: {quantity.why}." if quantity.unsafe else ""


def fit_aim(fit: FitResult) -> str:
    """What was asked beyond plain least squares, to follow a comma-separated list."""
    aim = f", as {fit.request.formula}" * bool(fit.request.formula)
    aim += ", with residuals in percent" * (fit.request.residuals == "percent")
    if side := fit.side:
        aim += f", {f'at least {side.margin:g} % ' if side.margin else ''}{side.word} every case"
    return aim


def fit_quality(group: GroupFit, measure: Measure) -> str:
    return (
        f"R² {r_squared(group)}, mean error {measure.text(group.score.mean)}, worst "
        f"{measure.text(group.score.worst, signed=True)}, cross-validated "
        f"{measure.text(group.cross_validated)}, {plural(len(group.rows), 'case')}"
    )


def r_squared(group: GroupFit) -> str:
    if np.isnan(group.r_squared):
        return "–"
    return f"{group.r_squared:.6f}" if group.r_squared > 0.9999 else f"{group.r_squared:.4f}"


def uncertainty(coefficient: Coefficient) -> str:
    return "undetermined" if np.isinf(coefficient.standard_error) else shown(coefficient.standard_error, 2)


def influence_in_words(influence: Influence) -> str:
    def direction(effect: Effect) -> str:
        # An effect that runs one way shows in the rank correlation at about the root of its share.
        steady = effect.alone > 0.01 and abs(effect.trend) > 0.7 * np.sqrt(effect.alone)
        return "" if not steady else " (raises it)" if effect.trend > 0 else " (lowers it)"

    return ", ".join(f"{e.input} {100 * e.total:.0f} %{direction(e)}" for e in influence.effects)
