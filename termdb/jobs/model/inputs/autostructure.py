"""A model as the file that AUTOSTRUCTURE reads, which is usually called `das`."""

from termdb.common.progress import with_progress
from termdb.jobs.model.inputs.members import ModelForCode
from termdb.notation.configuration import PARITIES
from termdb.notation.subshell import from_canonical

# AUTOSTRUCTURE takes a higher n as a flag, for an external, Rydberg or continuum orbital.
_HIGHEST_N = 59


def write_input(model: ModelForCode) -> str:
    """Return input that computes the levels of the model, and its E1 lines."""
    ion = model.require_ion()
    model.require_one_range_of_j()
    model.refuse_subshells(
        lambda subshell: (subshell.n or 0) > _HIGHEST_N,
        f"it reads an n above {_HIGHEST_N} as a flag for a special orbital",
    )
    orbitals = list(dict.fromkeys((subshell.n, subshell.l) for subshell in model.subshells))
    settings = f"CUP='IC' RAD='E1' MXVORB={len(orbitals)} MXCONF={len(model.names)}"
    if model.ranges.restricted:
        settings += f" NASTJ={len(model.blocks)}"
    lines = [
        f"A.S. {ion.name}: {model.blocks.total()} levels",
        f" &SALGEB {settings} &END",
        "  ".join(f"{n} {l}" for n, l in orbitals),
    ]
    for name in with_progress("writing the members", model.names):
        occupations = dict.fromkeys(orbitals, 0)
        for subshell in map(from_canonical, name.split()):
            occupations[subshell.n, subshell.l] = subshell.occupation
        lines.append(" ".join(map(str, occupations.values())))
    if model.ranges.restricted:
        lines += [f"{two_j} {PARITIES.index(parity)}" for parity, two_j in sorted(model.blocks)]
    lines.append(f" &SMINIM NZION={ion.atomic_number} &END")
    return "\n".join(lines) + "\n"
