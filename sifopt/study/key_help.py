"""What a form says beside each key. A key that is not listed here is shown under its own name."""

from typing import NamedTuple

from pfdavg.models import MODELS
from sifopt.study.schema import BASES


class Help(NamedTuple):
    """``unit`` names the usual units, and ``offers`` are values to choose from."""

    label: str
    unit: str = ""
    text: str = ""
    offers: tuple[str, ...] = ()


_TIME, _RATE, _SHARE, _MONEY = "h, d, w, mo, y", "FIT, /h, /y", "%, or 0 to 1", "money"
_SILS, _TYPES, _ROUTES = ("1", "2", "3", "4"), ("A", "B"), ("61511", "1H", "2H", "none")

#: The keys that most studies need, in the order in which to ask for them.
USUAL = {
    "": ("name", "mission_time", "target_sil", "required_margin", "demand_mode"),
    "economics": ("currency", "spurious_trip_cost"),
    "subsystem": (
        "name",
        "voting",
        "proof_test_interval",
        "partial_test_interval",
        "beta",
        "proof_test_cost",
    ),
    "component": (
        "name",
        "lambda_du",
        "lambda_dd",
        "lambda_s",
        "partial_test_coverage",
        "proof_test_coverage",
        "price",
    ),
    "test": ("name", "interval", "coverage", "cost", "shutdown"),
}

#: By key, or by ``table.key`` where a key means something else in that table.
_HELP = {
    "format": Help("File format", "", "Always 1"),
    "name": Help("Name"),
    "hazard": Help("Hazard", "", "For the report's verification page"),
    "safe_state": Help("Safe state", "", "For the report's verification page"),
    "revision": Help("Revision", "", "For the report's verification page"),
    "author": Help("Author", "", "For the report's verification page"),
    "mission_time": Help("Mission time", _TIME, "PFD and cost are averaged over it, like 15 y"),
    "turnaround_interval": Help("Turnaround interval", _TIME, "One, or a menu like 4 y | 5 y"),
    "current_turnaround_interval": Help("Today's turnaround interval", _TIME, "Like 4 y"),
    "turnaround_cost": Help("Turnaround cost", _MONEY, "For each turnaround"),
    "greenfield": Help("Greenfield", "", "Nothing is built yet, so no hardware counts as bought"),
    "allow_outlasting": Help("Allow outlasting", "", "Keep plans that outlast a component"),
    "correlated_rates": Help("Correlated rates", "", "Uncertain rates are high or low together"),
    "target_sil": Help("Target SIL", "1 to 4", "Without a target, nothing is recommended", _SILS),
    "target_pfd": Help("Target PFD", "0 to 1", "Like 5e-4. The strictest target counts"),
    "target_rrf": Help("Target risk reduction", "factor", "Like 500. The strictest target counts"),
    "target_pfh": Help("Target PFH", "/h", "In high demand, like 5e-8"),
    "demand_mode": Help(
        "Demand mode", "", "Low unless stated. Others judge by PFH", ("low", "high", "continuous")
    ),
    "required_margin": Help("Required margin", _SHARE, "Room to leave below the target's bound"),
    "target_confidence": Help("Confidence", _SHARE, "How surely to meet the target, like 90 %"),
    "sil_basis": Help("SIL basis", "", "The average that is judged. Default: mission", (*BASES,)),
    "hardware_route": Help("Hardware route", "", "For fault tolerance. Default: 61511", _ROUTES),
    "model": Help("Model", "", "Default: exact", (*MODELS,)),
    "objectives": Help("Objectives", "", "Like pfd_avg | tests_per_year | cost_per_year"),
    "max_tests_per_year": Help("Most tests", "a year", "Designs with more are left out"),
    "max_spurious_trips_per_year": Help("Most trips", "a year", "Designs with more are left out"),
    "max_cost_per_year": Help("Most cost", "money a year", "Dearer designs are left out"),
    "currency": Help("Currency", "", "A label, like EUR"),
    "discount_rate": Help("Discount rate", _SHARE, "A year"),
    "spurious_trip_cost": Help("Spurious trip cost", _MONEY, "For each trip"),
    "demand_rate": Help("Demand rate", "/y", "At most one a year, like 0.1 /y"),
    "accident_cost": Help("Accident cost", _MONEY, "For each demand that finds the function down"),
    "shared_as": Help("Shared as", "", "The tag of equipment that a plant's functions share"),
    "voting": Help("Voting", "KooN", "K of N channels must work. A menu: 1oo1 | 1oo2"),
    "proof_test_interval": Help(
        "Proof test interval", _TIME, "One, a menu like 1 y | 2 y, or 1 y..5 y step 1 y"
    ),
    "partial_test_interval": Help("Partial test interval", _TIME, "Like none | 1 mo | 3 mo"),
    "overhaul_interval": Help("Overhaul interval", _TIME, "An overhaul renews every channel"),
    "staggered": Help("Staggered", "", "Spread the channels' proof tests over the interval"),
    "proof_test_count": Help("Proof test count", "", "For the interval: sifopt finds their times"),
    "partial_test_count": Help(
        "Partial test count", "", "For the interval, in each proof interval"
    ),
    "components": Help("Today's components", "", "Of alternatives, those fitted: Valve | Solenoid"),
    "fitted": Help("Fitted hardware", "", 'Bears only on cost, like { voting = "2oo3" }'),
    "proof_test_only_at_turnaround": Help(
        "Only at turnarounds", "", "Proof tests and overhauls cannot be done in between"
    ),
    "subsystem.hardware_route": Help("Hardware route", "", "Overrides the function's", _ROUTES),
    "on_detected_failure": Help(
        "On a detected failure", "", "Repair (default), or vote to trip", ("repair", "trip")
    ),
    "beta": Help("Common cause, β", _SHARE, "Needed with more than one channel, like 10 %"),
    "beta_range": Help("Range of β", _SHARE, "Its uncertainty, like 2 % | 10 %"),
    "beta_d": Help("β of detected failures", _SHARE, "Default: β"),
    "beta_s": Help("β of safe failures", _SHARE, "Default: β"),
    "beta_factors": Help(
        "β factors", "", "By voting, like 2oo3 = 2 | 1oo3 = 0.5, or pds", ("pds",)
    ),
    "mttr": Help("Time to restore, MTTR", _TIME, "After a detected or safe failure"),
    "mrt": Help("Repair time, MRT", _TIME, "After a failure that a test reveals"),
    "proof_test_times": Help("Proof test times", _TIME, "After each renewal, like 2 y | 3 y"),
    "partial_test_times": Help("Partial test times", _TIME, "After each proof test: 4 mo | 9 mo"),
    "partial_test_trip_probability": Help("Partial test trips", _SHARE, "The chance at each test"),
    "partial_test_unavailability": Help(
        "Partial test unavailability", _SHARE, "The chance that its equipment does not work"
    ),
    "partial_test_equipment_type": Help("Partial test equipment type", "", "For route 1H", _TYPES),
    "bypass_per_proof_test": Help("Bypass", _TIME, "Time out of service for each proof test"),
    "bypass_scope": Help(
        "Bypass scope", "", "What a test bypasses. Default: channel", ("channel", "subsystem")
    ),
    "left_disabled_per_proof_test": Help(
        "Left disabled by a proof test", _SHARE, "The chance, which lasts until the next test"
    ),
    "left_disabled_per_partial_test": Help(
        "Left disabled by a partial test", _SHARE, "The chance, which lasts until the next test"
    ),
    "partial_test_equipment_cost": Help("Partial test equipment cost", _MONEY, "For each channel"),
    "partial_test_cost": Help("Partial test cost", _MONEY, "For each test on each channel"),
    "proof_test_cost": Help("Proof test cost", _MONEY, "For each test on each channel"),
    "shutdown_cost": Help("Shutdown cost", _MONEY, "Each time that the plant stops for this"),
    "overhaul_cost": Help("Overhaul cost", _MONEY, "For each overhaul of each channel"),
    "repair_cost": Help("Repair cost", _MONEY, "For each repair"),
    "modification_cost": Help("Modification cost", _MONEY, "Paid once if the hardware changes"),
    "source": Help("Source", "", "Where the figures come from"),
    "alternative_for": Help("Alternative for", "", "One is chosen of those with the same label"),
    "channels": Help("Channels", "from 1", "Those that have it, like 1 | 2. Default: all"),
    "lambda_du": Help("Dangerous undetected, λDU", _RATE, "Like 600 FIT, 2.5e-6 /h or MTTF 40 y"),
    "lambda_dd": Help("Dangerous detected, λDD", _RATE, "Found by diagnostics"),
    "lambda_s": Help("Safe, λS", _RATE, "Causes spurious trips"),
    "lambda_sd": Help("Safe detected, λSD", _RATE, "Adds up to λS with λSU"),
    "lambda_su": Help("Safe undetected, λSU", _RATE, "Adds up to λS with λSD"),
    "lambda_d": Help("All dangerous, λD", _RATE, "The diagnostic coverage splits it"),
    "diagnostic_coverage": Help("Diagnostic coverage", _SHARE, "The share of λD that is detected"),
    "safe_failure_fraction": Help("Safe failure fraction", _SHARE, "For route 1H"),
    "lambda_du_with_partial_test": Help(
        "λDU with partial tests", _RATE, "A certificate's second row. It sets the coverage"
    ),
    "pfh": Help("Stated PFH", "/h", "Taken as λDU"),
    "pfd": Help("Stated PFDavg", "0 to 1", "One, or a table like 1 y = 3.1e-5 | 5 y = 1.34e-4"),
    "pfd_interval": Help("Interval of that PFDavg", _TIME, "The supplier's proof test interval"),
    "fixed_pfd": Help("Fixed PFD", "0 to 1", "A chance of failing that no test changes"),
    "partial_test_coverage": Help(
        "Partial test coverage", _SHARE, "The share of λDU that it finds"
    ),
    "proof_test_coverage": Help("Proof test coverage", _SHARE, "Of the whole λDU. Default: 100 %"),
    "partial_test_coverage_range": Help("Range of partial coverage", _SHARE, "Like 50 % | 80 %"),
    "proof_test_coverage_range": Help("Range of proof coverage", _SHARE, "Like 80 % | 99 %"),
    "error_factor": Help("Error factor", "1 to 100", "The uncertainty of its rates, like 3"),
    "weibull_shape": Help("Weibull shape", "0.2 to 10", "Above 1 it ages. Needs a life or scale"),
    "useful_life": Help("Useful life", _TIME, "How long it may serve before it is renewed"),
    "weibull_scale": Help("Weibull scale, η", _TIME, "Of a fitted law, in place of λDU"),
    "wear_per_partial_test": Help("Wear per partial test", _SHARE, "Each raises the rate by this"),
    "wear_per_proof_test": Help("Wear per proof test", _SHARE, "Each raises the rate by this"),
    "degradation_rate": Help("Degradation rate", _RATE, "From good to degraded"),
    "lambda_du_degraded": Help("λDU once degraded", _RATE, "From degraded to failed"),
    "type": Help("Type", "", "A or B, for route 1H", _TYPES),
    "systematic_capability": Help("Systematic capability", "1 to 4", "It caps the SIL", _SILS),
    "certified_sil": Help("Certified SIL", "1 to 4", "What one such device is allowed", _SILS),
    "internal_fault_tolerance": Help("Internal fault tolerance", "", "Adds to the voting's"),
    "price": Help("Price", _MONEY, "For one unit"),
    "rated_strokes": Help("Rated strokes", "", "The most tests before it is renewed"),
    "component.voting": Help(
        "Voting of its units", "koon", "Like units in each channel, like 2oo2"
    ),
    "trips_announced": Help("Trips announced", "", "One tripped unit is noticed at once"),
    "replacement_interval": Help("Replacement interval", _TIME, "Renews this component alone"),
    "replacement_cost": Help("Replacement cost", _MONEY, "For each unit. Default: its price"),
    "interval": Help("Interval", _TIME, "One, or a menu like 1 y | 5 y | none"),
    "coverage": Help("Coverage", _SHARE, "By component, like Valve = 90 % | Solenoid = 100 %"),
    "cost": Help("Cost", _MONEY, "For each test on each channel"),
    "shutdown": Help("Needs a shutdown", "", "Whether the process must stop for it"),
    "trip_probability": Help("Trip probability", _SHARE, "The chance that it trips its channel"),
    "wear": Help("Wear", _SHARE, "Each test raises the rates that it covers by this"),
}


def help_for(table: str, key: str) -> Help:
    """What is said of a key in a kind of table.

    >>> help_for("test", "newly_added").label
    'Newly added'
    """
    return _HELP.get(f"{table}.{key}") or _HELP.get(key) or Help(key.replace("_", " ").capitalize())
