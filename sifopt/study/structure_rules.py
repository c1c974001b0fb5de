"""Rules on a subsystem's further tests and replacements."""

from collections.abc import Iterator

from pfdavg.schedule import MOST_REPLACED, REPLACEMENT
from sifopt.errors import KeyPath, shown, suggestion
from sifopt.study import datasheet
from sifopt.study.breach import SLACK, Breach, required
from sifopt.study.decisions import inner_decisions
from sifopt.study.schema import ComponentTable, FurtherTestTable, SubsystemTable


def _as_good_as_proof(table: SubsystemTable, test: FurtherTestTable) -> bool:
    """Whether it finds all that a proof test does, with some choice of the alternatives."""

    def matches(component: ComponentTable) -> bool:
        used = datasheet.read(component)
        share = (test.coverage or {}).get(component.name, 0.0)
        return not used.lambda_du or share * SLACK >= used.proof_test_coverage

    groups = table.alternatives
    places = [[each] for each in table.component if each.alternative_for not in groups]
    return all(any(map(matches, place)) for place in (*places, *groups.values()))


def _test(table: SubsystemTable, at: KeyPath, index: int) -> Iterator[Breach]:
    test, here = table.test[index], (*at, "test", index)
    names = [each.name for each in table.component]
    first = shown(names[0] if names else "Valve")
    examples = {"name": '"Leak test"', "interval": '"1 y"', "coverage": f"{{ {first} = 0.9 }}"}
    yield from required(test, here, examples)
    if test.coverage is None:
        return
    relies_on = tuple((*at, "component", place, "name") for place in range(len(names)))
    unknown = [name for name in test.coverage if name not in names]
    for name in unknown[:5] if names else ():
        message = (
            f"coverage has {shown(name)}, which is no component here. {suggestion(name, names)}"
        )
        yield Breach((*here, "coverage"), message, relies_on)
    if not any(test.coverage.values()):
        message = f"coverage finds nothing. Give a share above 0, like {examples['coverage']}."
        yield Breach((*here, "coverage"), message)
    elif not (unknown or test.shutdown) and _as_good_as_proof(table, test):
        for key in ("bypass_per_proof_test", "proof_test_only_at_turnaround"):
            if getattr(table, key):
                yield Breach(
                    (*here, "shutdown"),
                    "it finds as much of every component as the proof test, so it would be a "
                    f"proof test that escapes {key}. Add shutdown = true, or lower its coverage.",
                )
                break


def structure_breaches(table: SubsystemTable, at: KeyPath) -> Iterator[Breach]:
    """Every rule that the further tests and the replacements break."""
    for index in range(len(table.test)):
        yield from _test(table, at, index)
    for each in inner_decisions(table):
        if each.kind == REPLACEMENT + MOST_REPLACED:
            yield Breach(
                (*at, *each.at, each.key),
                f"over {MOST_REPLACED} components have a replacement_interval, which is the limit. "
                "Join those that are replaced together into one.",
            )
