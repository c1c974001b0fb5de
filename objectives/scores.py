"""Every score of a subsystem's options as one table, and the totals of a whole function."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from objectives.activity import Activity, activity
from objectives.architecture import sil_by_architecture, systematic_capability
from objectives.cost import cost_items
from objectives.equipment import Equipment, Option, Setting
from pfdavg.arrays import Flags, Floats
from pfdavg.batch import Schedules
from pfdavg.hardware import Hardware
from pfdavg.model import Figures, Model
from pfdavg.schedule import YEAR, Schedule

PROBABILITIES = tuple(name for name in Figures._fields if name.startswith("pfd"))
#: Scores that add over subsystems.
SUMMED = (
    *Figures._fields,
    "partial_tests_per_year",
    "proof_tests_per_year",
    "other_tests_per_year",
    "tests_per_year",
    "replacements_per_year",
    "spurious_trips_per_year",
    "cost_per_year",
)
#: Scores that the weakest subsystem sets. ``sil_cap`` takes in systematic capability too.
WEAKEST = ("sil_by_architecture", "sil_cap")
#: The last is 1 for an option that a search leaves out, since it outlasts a component.
COLUMN = {name: index for index, name in enumerate((*SUMMED, *WEAKEST, "left_out"))}
#: The figures of this many schedules are hardly worth looking up.
_FEW = 32


def uses_tester(equipment: Equipment, schedules: Sequence[Schedule], done: Activity) -> Flags:
    """Which schedules have tests that need the partial test equipment, as far as its type goes."""
    on_line = [equipment.tested_on_line(each) for each in schedules] if equipment.tests else False
    return np.asarray((done.partial_tests > 0) | ((done.other_tests > 0) & on_line))


@lru_cache(maxsize=16)
def _figures(model: Model, hardware: Hardware, schedules: Schedules, mission: float) -> Figures:
    """Options that differ only in cost, as under another turnaround interval, share them."""
    return model.figures(hardware, schedules, mission)


def score_schedules(
    equipment: Equipment, schedules: Sequence[Schedule], setting: Setting
) -> Floats:
    """One build under each schedule: a row for each, with the columns of ``COLUMN``."""
    schedules = Schedules.of(schedules)
    of_model = _figures if len(schedules) > _FEW else _figures.__wrapped__
    figures = of_model(setting.model, equipment.hardware, schedules, setting.mission)
    done = activity(equipment, schedules, setting)
    costs = cost_items(equipment, done, getattr(figures, setting.mode.mean), setting)
    years = setting.mission / YEAR
    architecture = np.full(len(schedules), sil_by_architecture(equipment, partial_tests=False))
    if equipment.partial_test_equipment_type:
        tester = uses_tester(equipment, schedules, done)
        architecture[tester] = sil_by_architecture(equipment, partial_tests=True)
    table = np.array(
        [
            *figures,
            done.partial_tests,
            done.proof_tests,
            done.other_tests,
            done.partial_tests + done.proof_tests + done.other_tests,
            done.replacements,
            done.trips,
            sum(costs.values()),
            architecture,
            np.minimum(architecture, systematic_capability(equipment)),
            np.zeros(len(schedules)),
        ]
    )
    table[len(figures) : COLUMN["cost_per_year"]] /= years
    return table.T


def by_build(options: Sequence[Option]) -> list[tuple[Equipment, list[int]]]:
    """Each distinct equipment, with the places of the options that have it."""
    builds = defaultdict(list)
    for row, option in enumerate(options):
        builds[id(option.equipment)].append(row)
    return [(options[rows[0]].equipment, rows) for rows in builds.values()]


def score(options: Sequence[Option], setting: Setting) -> Floats:
    """One row an option, with the columns of ``COLUMN``."""
    table = np.empty((len(options), len(COLUMN)))
    for equipment, rows in by_build(options):
        table[rows] = score_schedules(equipment, [options[row].schedule for row in rows], setting)
    return table


def combine(subsystems: Floats) -> Floats:
    """Scores of subsystems in series, which run along the first axis.

    Probabilities add, as the standard's conservative convention has it, and stop at 1.
    """
    total = subsystems.sum(axis=0)
    total[..., : len(PROBABILITIES)] = np.minimum(total[..., : len(PROBABILITIES)], 1)
    weakest = slice(len(SUMMED), len(SUMMED + WEAKEST))
    total[..., weakest] = subsystems[..., weakest].min(axis=0)
    return np.asarray(total)
