"""What people call the keys, and what to say of a word that is no key."""

import re

from sifopt.errors import near_misses, question
from sifopt.study import quantities

#: Other names with just the meaning of a key.
SYNONYMS = {
    "sif": "sif name, sif tag, sif id, sif no, sif number, function, safety function",
    "subsystem": "subsystem name, group, voting group",
    "component": "component name, component tag, device, element",
    "target_sil": "sil target, required sil, sil required",
    "mission_time": "mission, lifetime",
    "voting": "moon, koon, architecture, vote",
    "proof_test_interval": (
        "pti, ti, t1, proof interval, test interval, full test interval, fst interval"
    ),
    "partial_test_interval": (
        "pst, psti, pst interval, pvst interval, partial interval, partial stroke interval, "
        "partial stroke test interval"
    ),
    "overhaul_interval": "overhaul",
    "turnaround_interval": "turnaround",
    "lambda_du": "du, ldu, du rate, dangerous undetected, dangerous undetected rate",
    "lambda_dd": "dd, ldd, dd rate, dangerous detected, dangerous detected rate",
    "lambda_s": "ls, safe rate, safe failure rate, lambda safe",
    "partial_test_coverage": (
        "pst coverage, pstc, pvst coverage, partial coverage, partial stroke coverage, "
        "partial stroke test coverage"
    ),
    "proof_test_coverage": "ptc, cpt, proof coverage",
    "partial_test_cost": "pst cost",
    "beta": "beta factor, ccf, common cause",
    "lambda_sd": "sd, lsd, sd rate, safe detected, safe detected rate",
    "lambda_su": "su, lsu, su rate, safe undetected, safe undetected rate",
    "lambda_d": "ld, dangerous rate, dangerous failure rate, lambda dangerous",
    "diagnostic_coverage": "dc, dcd, dc avg",
    "safe_failure_fraction": "sff",
    "lambda_du_with_partial_test": (
        "lambda du with pst, lambda du with pvst, lambda du with partial stroke, "
        "lambda du with partial stroke test, lambda du w/pst, lambda du w/pvst, du with pst, "
        "du with pvst"
    ),
    "pfh": "pfhd",
    "pfd": "pfd avg",
    "pfd_interval": "pfd avg interval, pfd test interval",
    "target_rrf": "rrf target, required rrf, rrf required",
    "target_pfh": "pfh target, required pfh, pfh required",
    "demand_mode": "mode of demand, mode of operation",
    "revision": "rev",
}
_MODES = {"l": "low", "ld": "low", "h": "high", "hd": "high", "c": "continuous"}
_MODES |= dict.fromkeys(("highcontinuous", "highorcontinuous", "continuoushigh"), "high")
_MODES |= {mode: mode for mode in _MODES.values()}

#: Words on datasheets that could be taken for more than one key, or for the wrong one.
_ADVICE = {
    "mttf, mttfd, mtbf": 'A mean life is written as a rate, like "MTTFD 30 y": under lambda_d if '
    "it counts all dangerous failures, and under lambda_du if only the undetected ones.",
    "lambda, failure rate": "Say which failures it counts: lambda_du (dangerous undetected), "
    "lambda_dd (dangerous detected), lambda_d (both) or lambda_s (safe).",
    "sil, sil capability, sil capable, sc, sil cl": "Say which: target_sil at the top is what the "
    'function needs. On a component, systematic_capability is "SC 3" or "SIL 3 capable", and '
    "certified_sil is what a certificate allows one such device alone.",
    "hft, fault tolerance, hardware fault tolerance": "The voting gives the fault tolerance. Only "
    "redundancy inside one device is internal_fault_tolerance: not the HFT that a SIL requires.",
    "rrf": "What the function needs is target_rrf, at the top.",
    "mode": 'The mode of demand is demand_mode = "low" or "high", at the top.',
}


def squeezed(text: str) -> str:
    """A name without its case, spaces and signs, and with Greek letters spelled out."""
    spelled = quantities.plain(text).replace("λ", "lambda").replace("β", "beta")
    return re.sub(r"[\W_]+", "", spelled)


def mode_meant(text: str) -> str:
    """The ``demand_mode`` that some words stand for, or else those words.

    >>> mode_meant("High-demand mode"), mode_meant("LD"), mode_meant("On demand")
    ('high', 'low', 'On demand')
    """
    return _MODES.get(re.sub("demand|mode", "", squeezed(text)), text)


def keys_meant(typed: str, keys: list[str]) -> list[str]:
    """Those of ``keys`` that a word is a synonym or a misspelling of."""
    names = {key: key for key in keys} | {
        name.strip(): key for key in keys if key in SYNONYMS for name in SYNONYMS[key].split(",")
    }
    spelled = quantities.plain(typed).replace("λ", "lambda ").replace("β", "beta ")
    return [names[each] for each in near_misses(spelled, names)]


def key_hint(typed: str, keys: list[str]) -> str:
    """What to write in place of an unknown key, in a table that has ``keys``."""
    for names, advice in _ADVICE.items():
        if squeezed(typed) in map(squeezed, names.split(",")):
            return advice
    return question(keys_meant(typed, keys)) or f"Choose from {', '.join(keys)}."
