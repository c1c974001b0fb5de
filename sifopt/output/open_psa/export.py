"""A study's fault tree, how to run SCRAM on it, and the figures that should come out."""

import math
import os
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from pfdavg.models import model_named
from sifopt import words
from sifopt.errors import StudyError
from sifopt.output.open_psa.notation import Scope, over, xml_bytes
from sifopt.output.open_psa.refusals import require_tree
from sifopt.output.open_psa.trees import subsystem_gate
from sifopt.output.screen import Screen
from sifopt.scoring.design import Design, option_of, plan_in_words, score_design
from sifopt.scoring.model_fit import require_fit
from sifopt.scoring.today import current_plans
from sifopt.scoring.uneven import placed
from sifopt.storage.folder import create
from sifopt.storage.version import __version__
from sifopt.study.files import REGISTER_SUFFIXES
from sifopt.study.study import Study

FUNCTION = "Function"
#: It divides no usual interval, so that the errors of stepping over tests mostly cancel.
_STEP = 0.97
_FEWEST_STEPS = 5_000


def time_step(mission: float, bypasses: Sequence[float]) -> float:
    """A time step for SCRAM, in hours. It divides each bypass, which would else be miscounted.

    >>> time_step(87600, []), time_step(1000, []), time_step(87600, [0, 1.5, 4])
    (0.97, 0.097, 0.5)
    """
    step = _STEP * 10.0 ** min(0, math.floor(math.log10(mission / _FEWEST_STEPS)))
    if hours := [Fraction(each).limit_denominator(10**6) for each in bypasses if each >= 1e-6]:
        divisor = math.gcd(*(h.numerator for h in hours)) / math.lcm(
            *(h.denominator for h in hours)
        )
        step = divisor / math.ceil(divisor / step)
    return float(f"{step:.12g}")


@dataclass(frozen=True)
class Export:
    """A fault tree that has been written, and its design under the exact model."""

    study: Study
    file: Path
    design: Design
    gates: Sequence[str]  #: the top gate of each subsystem

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        mission, parts = self.study.setting.mission, self.design.subsystems
        bypasses = [option_of(each).equipment.hardware.bypass_per_proof_test for each in parts]
        step = time_step(mission, bypasses)
        file = os.path.join(".", self.file) if str(self.file)[0] == "-" else str(self.file)
        # The probability is exact at any order. The limit only spares a list of every cut set.
        options = ["--probability", "true", "--sil", "true", "--limit-order", "2"]
        options += ["--mission-time", f"{mission:.12g}", "--time-step", f"{step:.12g}"]
        return {
            "command": ["scram", *options, file],
            "mission_time_h": mission,
            "time_step_h": step,
            "pfd_avg": self.design.pfd_avg,
            "subsystems": [
                {"name": part.name, "gate": gate, "pfd_avg": part.pfd_avg}
                for part, gate in zip(parts, self.gates, strict=True)
            ],
        }


def _exact_design(study: Study) -> Design:
    plans = current_plans(study)
    require_tree(study, plans)
    require_fit(study, plans)
    # Tests given by a count keep the times that the study's own model finds for them.
    pairs = zip(study.subsystems, plans, strict=True)
    plans = [placed(study.setting, subsystem, plan) for subsystem, plan in pairs]
    exact = replace(study.setting, model=model_named("exact"))
    return score_design(study.subsystems, plans, exact, study.target)


def export(study: Study, file: Path) -> Export:
    """Write the fixed design, or today's, to a new file."""
    if file.suffix.lower() in (".toml", *REGISTER_SUFFIXES):
        raise StudyError(f"{file}: a fault tree is no study or spreadsheet. End its name in .xml.")
    design, gates = _exact_design(study), []
    for place, part in enumerate(design.subsystems, 1):
        scope = Scope().inside(f"S{place}", "Subsystem", part.name)
        gate = subsystem_gate(scope, option_of(part), study.setting.mission)
        gates.append(replace(gate, label=f"{gate.label}: {plan_in_words(part)}"))
    whole = Scope(FUNCTION, f'Any subsystem of "{study.name}" is down').gate(over("or", gates))
    label = (
        f'"{study.name}", for a mission of {study.setting.mission:.12g} hours. '
        f"Written by sifopt {__version__} from the study with the hash {study.digest}."
    )
    create(file, xml_bytes(label, [*gates, whole] if len(gates) > 1 else gates))
    return Export(study, file, design, [each.name for each in gates])


def show_export(done: Export) -> None:
    """The command to run, and what it should give."""
    record, screen = done.to_dict(), Screen(done.study.name)
    screen.heading("Score the fault tree with SCRAM")
    print(" ", words.printable(shlex.join(record["command"])), "| grep PFD-avg")
    screen.heading("sifopt's exact model gives")
    rows = [[each["name"], each["gate"], each["pfd_avg"]] for each in record["subsystems"]]
    notes = [
        "SCRAM steps through time: about three digits agree, and more with a shorter step. "
        "Ignore its PFH."
    ]
    if len(rows) > 1:
        rows.append(["Sum", "", record["pfd_avg"]])
        notes.append(
            f"sifopt adds the subsystems. The gate {FUNCTION} is their OR, which counts time with "
            "two of them down only once, so it is a little below the sum."
        )
    if (model := done.study.setting.model.name) != "exact":
        notes.append(f'The tree has the exact model\'s assumptions, not those of model "{model}".')
    if done.study.is_uncertain:
        notes.append("The tree has the stated value of each uncertain input, and no spread.")
    header = ["Subsystem", "Top gate", "PFDavg"]
    screen.table(header, [[name, gate, f"{pfd:.6g}"] for name, gate, pfd in rows], 2)
    screen.bullets("Notes", notes)
