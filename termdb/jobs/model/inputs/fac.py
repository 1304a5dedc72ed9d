"""A model as a script for `sfac`, the interpreter of the Flexible Atomic Code."""

from termdb.common.progress import with_progress
from termdb.engine.models.blocks import count_lines
from termdb.jobs.model.inputs.members import ModelForCode
from termdb.notation.momentum import format_half
from termdb.notation.subshell import from_canonical
from termdb.notation.transitions import MULTIPOLES

# These limits are those of FAC's config.c and consts.h.
_HIGHEST_L = 20
_HIGHEST_L_OF_MANY_ELECTRONS = 4  # Its tables of j^N for N > 2 end at j = 9/2.
_HIGHEST_TWO_J = 255
_LONGEST_CONFIGURATION = 2_047
_BOTH_PARITIES = -1
_E1 = -1


def write_input(model: ModelForCode) -> str:
    """Return a script that computes the levels of the model, and every E1 line among them."""
    ion = model.require_ion()
    _check_limits(model)
    symbol, _ = ion.name.split()
    stem = ion.name.lower().replace(" ", "_")
    lines = [f"# {ion.name}: {model.blocks.total()} levels", f"SetAtom('{symbol}')"]
    if model.closed:
        closed_names = " ".join(from_canonical(word).name for word in model.closed)
        lines.append(f"Closed('{closed_names}')")

    # The potential is fitted to the first group. One more holds the rest, since groups are limited.
    fitted = ion.configuration if ion.configuration in model.names else model.names[0]
    others = [name for name in model.names if name != fitted]
    lines.append(f"Config('g0', '{_outside_closed(fitted, model)}')")
    for name in with_progress("writing the members", others):
        lines.append(f"Config('g1', '{_outside_closed(name, model)}')")
    groups = "['g0', 'g1']" if others else "['g0']"

    lines.append("OptimizeRadial(['g0'])")
    if model.ranges.restricted:
        lines.append(f"Structure({_BOTH_PARITIES}, {model.two_js})")
    lines += [
        f"Structure('{stem}.lev.b', {groups})",
        f"MemENTable('{stem}.lev.b')",
        f"PrintTable('{stem}.lev.b', '{stem}.lev', 1)",
    ]
    if count_lines(model.blocks, MULTIPOLES["E1"]):
        lines += [
            "SetTransitionCut(0, 0)",
            f"TransitionTable('{stem}.tr.b', {groups}, {groups}, {_E1})",
            f"PrintTable('{stem}.tr.b', '{stem}.tr', 1)",
        ]
    return "\n".join(lines) + "\n"


def _outside_closed(name: str, model: ModelForCode) -> str:
    return " ".join([word for word in name.split() if word not in model.closed])


def _check_limits(model: ModelForCode) -> None:
    model.require_one_range_of_j()
    model.refuse_subshells(
        lambda subshell: subshell.l > _HIGHEST_L, f"its letters end at ℓ = {_HIGHEST_L}"
    )
    model.refuse_subshells(
        lambda subshell: subshell.l > _HIGHEST_L_OF_MANY_ELECTRONS and subshell.active > 2,
        "a subshell beyond g may have at most 2 electrons or holes",
    )
    if max(map(len, model.names)) > _LONGEST_CONFIGURATION:
        model.refuse(f"a configuration may have at most {_LONGEST_CONFIGURATION:,} characters")
    # FAC sorts every state by its J before it leaves any out.
    highest_two_j = max(two_j for _, two_j in model.blocks_of_every_j)
    if highest_two_j > _HIGHEST_TWO_J:
        model.refuse(
            f"its highest J is {format_half(_HIGHEST_TWO_J)}, and the configurations reach "
            f"{format_half(highest_two_j)}"
        )
