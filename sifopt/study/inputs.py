"""A study's inputs by name: a key, with as much of ``subsystem.component.`` as it needs."""

from collections.abc import Iterator, Mapping

from sifopt.errors import KeyPath, StudyError, near_misses, question, shown
from sifopt.study import quantities, schema
from sifopt.study.building import build
from sifopt.study.editing import changed, plain_data
from sifopt.study.study import Study


def _inputs(study: Study) -> Iterator[tuple[tuple[str, ...], KeyPath]]:
    """Every input's names, from its subsystem down to its key, and its path."""
    tables: list[tuple[tuple[str, ...], KeyPath, str]] = [((), (), "")]
    tables += [((key,), (key,), key) for key in ("economics", "search")]
    for index, subsystem in enumerate(study.subsystems):
        at = ("subsystem", index)
        tables.append(((subsystem.name,), at, "subsystem"))
        for place, device in enumerate(subsystem.devices):
            tables.append(((subsystem.name, device.name), (*at, "component", place), "component"))
        for place, test in enumerate(subsystem.table.test):
            own, here = (subsystem.name, test.name), (*at, "test", place)
            tables.append((own, here, "test"))
            written = {name.strip(): name for name in subsystem.written["test"][place]["coverage"]}
            for device in subsystem.devices:
                key = written.get(device.name, device.name)
                yield (*own, "coverage", device.name), (*here, "coverage", key)
    for names, path, kind in tables:
        for key in schema.TABLES[kind][0].model_fields:
            if key == "current" or key not in schema.TABLES:
                yield (*names, key), (*path, key)


def _spellings(names: tuple[str, ...], path: KeyPath) -> set[str]:
    """A key that the subsystem has too, or a test's coverage of one component, needs more names."""
    ways = [names, names[-2:], names[-1:], (names[0], names[-1])]
    if len(names) == 4:
        ways = [names, names[1:]]
    elif len(names) == 3 and (
        names[-1] in ("voting", "current") or path[2::2] == ("test", "source")
    ):
        ways = ways[:2]
    return set(map(".".join, ways))


def find_input(study: Study, typed: str) -> tuple[str, KeyPath]:
    """The full name and the path of the one input that is named."""
    spellings = {(".".join(names), path): _spellings(names, path) for names, path in _inputs(study)}
    wanted = quantities.plain(str(typed))
    found = [each for each, ways in spellings.items() if wanted in map(quantities.plain, ways)]
    # A full name always picks its input: hardware_route is the study's, not a subsystem's.
    found = [each for each in found if quantities.plain(each[0]) == wanted] or found
    if len(found) == 1:
        return found[0]
    if found:
        cure = f"Write one of: {', '.join(shown(name) for name, _ in found[:8])}."
        raise StudyError(f"{study.origin}: {shown(typed)} names {len(found)} inputs. {cure}")
    near = near_misses(wanted, sorted({way for ways in spellings.values() for way in ways}))
    cure = question(near) or 'Write it like "Subsystem.Component.lambda_du".'
    raise StudyError(f"{study.origin}: {shown(typed)} names no input. {cure}")


def replaced(study: Study, changes: Mapping[str, object]) -> Study:
    """A checked copy of the study with new values, by name."""
    if not isinstance(changes, Mapping):
        raise StudyError('Give the changes as a mapping, like {"Valves.mrt": "8 h"}.')
    paths: dict[KeyPath, object] = {}
    for typed, value in changes.items():
        name, path = find_input(study, typed)
        if path in paths:
            raise StudyError(f"{study.origin}: {shown(name)} is named twice. Give it one value.")
        paths[path] = plain_data(value)
    return build(changed(study.document, paths, bool(study.current)), study.origin, study.path)
