"""Give configurations that are named beside an ion the closed core that they leave out."""

from collections.abc import Collection
from dataclasses import replace

from termdb.common.wording import counted
from termdb.engine.models.pool import SubshellKey, mask_l_values
from termdb.jobs.load.cores import with_core
from termdb.notation import Configuration, Spec, Subshell
from termdb.notation.cores import abbreviate
from termdb.notation.ion import Ion
from termdb.notation.size import abridge
from termdb.notation.subshell import capacity
from termdb.selection.reference import Reference
from termdb.selection.request import ConfigurationRequest


def spec_with_core(spec: Spec, ion: Ion) -> Spec:
    """Return the value with all the ion's electrons, or unchanged if no closed core gives those."""
    if isinstance(spec, Configuration):
        name = with_core(spec, ion)
        return Configuration.from_canonical(name) if name else spec
    core = _core_of(next(iter(spec)), spec.shared_subshells, ion)
    return replace(spec, subshells=(*core, *spec.subshells))


def request_with_cores(request: ConfigurationRequest, ion: Ion) -> ConfigurationRequest:
    """Return the request with the ion's closed core in each entry that lacks only that."""
    whole_of_written: dict[str, str] = {}
    names: dict[str, None] = {}
    for name in request.names:
        whole_name = with_core(Configuration.from_canonical(name), ion) or name
        names[whole_name] = None
        if whole_name != name:
            whole_of_written[name] = whole_name
    references: dict[Reference, None] = {}
    for reference in request.references:
        whole = _reference_with_core(reference, ion)
        references[whole] = None
        if whole != reference:
            whole_of_written[str(reference)] = str(whole)

    notes = list(request.notes)
    if whole_of_written:
        written, whole_name = next(iter(whole_of_written.items()))
        note = note_on_core(written, whole_name, ion)
        if len(whole_of_written) > 1:
            note += f". The same is done for {counted(len(whole_of_written) - 1, 'other')}"
        notes.append(note)
    return replace(request, names=names, references=references, notes=notes)


def note_on_core(written: object, whole: object, ion: Ion) -> str:
    """Tell the user that a core has been filled in."""
    shown = abridge(abbreviate(str(whole)), 100)
    return f"{abridge(written, 100)} is taken with the closed core of {ion.name}, as {shown}"


def _reference_with_core(reference: Reference, ion: Ion) -> Reference:
    example = []
    for group in reference.groups:
        unplaced = group.low
        for l in mask_l_values(group.mask):
            example.append(Subshell(group.n, l, min(unplaced, capacity(l))))
            unplaced -= example[-1].occupation
    core = _core_of(Configuration(tuple(example)), reference.subshells, ion)
    if not core:
        return reference
    closed = Reference.of(Configuration(core))
    groups = tuple(sorted(closed.groups + reference.groups))
    return Reference(groups, reference.conditions, f"{closed} {reference}")


def _core_of(
    member: Configuration, shared: Collection[SubshellKey], ion: Ion
) -> tuple[Subshell, ...]:
    """Return the core that one member lacks, if none of it is among the shared subshells."""
    name = with_core(member, ion) or str(member)
    subshells = Configuration.from_canonical(name).subshells
    core = tuple(subshell for subshell in subshells if subshell not in member.subshells)
    if any((subshell.n, subshell.l) in shared for subshell in core):
        return ()
    return core
