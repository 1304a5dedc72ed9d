"""Refuse, by arithmetic alone, a search for arrays that is too large."""

from termdb.common.limits import MAX_JJ_TRANSITIONS, MAX_TRANSITIONS
from termdb.engine.lines.jj_array import require_distinct_subshells
from termdb.engine.models.subconfigurations import count_in_diagram, count_in_name
from termdb.errors import LimitError
from termdb.jobs.model.search import has_principal_numbers
from termdb.selection.plan import Plan, how_to_lift_limit


def check_array_search(plan: Plan) -> None:
    """Refuse a model that is too large: each member is tried with every subshell of the model."""
    n_subshells = _count_subshells(plan)
    if plan.count * n_subshells > MAX_TRANSITIONS and not plan.force:
        raise LimitError(
            f"arrays need the members listed, and {plan.count:,} configurations times "
            f"{n_subshells:,} subshells is past the limit of {MAX_TRANSITIONS:,}: "
            f"{how_to_lift_limit()}"
        )


def check_sub_array_search(plan: Plan) -> None:
    """Refuse a model that has too many relativistic sub-configurations to list their arrays."""
    for name in plan.listed:
        if not has_principal_numbers(name):
            require_distinct_subshells(name)
    check_array_search(plan)
    if plan.force:
        return
    n_subconfigurations = count_in_diagram(plan.diagram) + sum(map(count_in_name, plan.listed))
    n_subshells = _count_subshells(plan)
    if n_subconfigurations * n_subshells > MAX_JJ_TRANSITIONS:
        raise LimitError(
            f"sub-arrays need the sub-configurations listed, and {n_subconfigurations:,} "
            f"sub-configurations times {n_subshells:,} subshells is past the limit of "
            f"{MAX_JJ_TRANSITIONS:,}: {how_to_lift_limit()}"
        )


def _count_subshells(plan: Plan) -> int:
    listed_subshells = set()
    for name in plan.listed:
        for word in name.split():
            listed_subshells.add(word.rstrip("0123456789"))
    n_in_diagram = sum(layer.pool.ls.total() for layer in plan.diagram.layers)
    return n_in_diagram + len(listed_subshells)
