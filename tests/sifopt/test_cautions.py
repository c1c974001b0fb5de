import pytest

import sifopt
from tests.builders import study, subsystem

CAREFUL = {"proof_test_coverage": 0.99}


@pytest.mark.parametrize(
    ("component", "keys", "warning"),
    [
        ({"proof_test_coverage": None}, {}, "no proof_test_coverage"),
        ({}, {"mrt": None}, "no mrt"),
        ({"lambda_dd": "1 FIT"}, {}, "no mttr"),
        ({}, {"voting": ["1oo2", "2oo3"], "beta": 0.1}, "no beta_factors"),
        ({}, {"voting": "1oo2", "beta": 0}, "beta = 0"),
        ({"partial_test_coverage": 0.5}, {"partial_test_interval": "1 mo"}, "taken as harmless"),
        ({"useful_life": "8 y"}, {}, 'useful_life of "Valve" (8 y) is outlasted by today\'s plan'),
        ({"rated_strokes": 9}, {}, 'rated_strokes of "Valve" (9)'),
        ({"lambda_du": "2.5 /h"}, {}, "Check its unit"),
        ({}, {"proof_test_interval": "12 h"}, "Check its unit"),
        ({}, {"partial_test_interval": "1 y"}, "never happens"),
    ],
)
def test_each_leaning_is_named(component, keys, warning):
    valves = subsystem(CAREFUL | component, **{"mrt": "8 h"} | keys)
    assert warning in " ".join(sifopt.optimize(study(valves)).warnings)


def test_a_careful_study_has_no_warning():
    valve = CAREFUL | {"useful_life": "5 y", "rated_strokes": 5}
    assert sifopt.evaluate(study(subsystem(valve, mrt=0, overhaul_interval="5 y"))).warnings == ()
