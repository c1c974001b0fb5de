"""The largest inputs accepted. Each lies well above real use; ``docs/limits.md`` lists them."""

STUDY_BYTES = 1_000_000
TEXT_LENGTH = 2_000
MISSION_YEARS = 200
SUBSYSTEMS = 200
COMPONENTS = 100
#: In one function: the dimensions of scipy's Sobol points.
UNCERTAIN_INPUTS = 21_201
PFD_POINTS = 100
MENU_ENTRIES = 100_000
#: Ways to choose among one subsystem's alternative components and their inner votings.
MIXES = 1_000
#: Like units of one component in a channel.
UNITS = 4
#: Tests and renewals in the mission, over all of one subsystem's channels.
CALENDAR_EVENTS = 1_000_000
#: Designs, or subsystem options, that one search scores.
SCORED = 2_000_000
#: Calendar events, over all options, past which `auto` does not score them all: about 20 minutes.
EXHAUSTIVE_EVENTS = 5_000_000_000
#: Tests whose best times are sought, in one proof interval or renewal cycle.
PLACED_TESTS = 100
SWEEP_POINTS = 10_000
RESULT_BYTES = 1_500_000_000
TURNAROUNDS = 20
REGISTER_BYTES = 100_000_000
REGISTER_ROWS = 200_000
REGISTER_COLUMNS = 500
WORKBOOK_UNPACKED_BYTES = 300_000_000
WORKERS = 256
