"""Every threshold that decides anything, with its reason. `docs/methods.md` lists them, and a test keeps it in step."""

# Tests
LEVEL = 0.05
"""The usual level of a test, and of the false discovery rate across a grid of them."""
STRICT_LEVEL = 0.01
"""For a test that comes second, or whose result is built into a simulation."""
FEWEST_POINTS = 8
"""Under this many failures, a trend test has almost no power."""

# Choosing a model
AGEING_LEVEL = 0.004
"""Some form must beat a constant rate at this level. Many get a try, so about 3% of constant fleets pass it."""
CLOSE_AIC = 2.0
"""Models within this of the best fit about as well, and the simplest is taken."""
HARSH_HANDICAP = 4.0
"""The AIC handicap of a log-linear baseline or a hazard increase, which extrapolate harshly."""
REPAIR_HANDICAP = 2.0
"""The handicap of a repair effect where there are PMs too. Five kinds get a try, and a chance winner bends β."""
FAILURES_A_PARAMETER = 4
"""With fewer, a better likelihood is mostly noise."""
FRAILTY_NEEDS = (3, 10)
"""The assets, and the failures, without which unlike assets cannot be told from chance."""
FAR_WORSE_AIC = 10.0
"""A model that the user set has next to no support when it is this far behind the automatic one."""
OWN_FIT = 30
"""In a simulation, an asset gets its own fit from this many events a parameter. Below that, the fleet's is better."""

# Trusting a model
ENOUGH_FAILURES = 20
"""Under this many, intervals from the likelihood are too narrow to advise on."""
POOR_FIT = 0.01
"""The p-value under which a fit is called poor."""
VERY_POOR_FIT = 1e-4
"""Large fleets show small misfits too, so only one under this p-value bars advice."""
WIDEST_IDENTIFIED = 0.8
"""A θ whose interval is wider allows almost any value."""
FEWEST_JOBS = 3
"""Fewer jobs of a kind show neither an effect nor an interval."""
LATE_START = 15
"""A first event this many usual gaps from new suggests records that begin mid-life."""
MATERIAL_SHARE = 0.2
"""Grave doubts about parts that do not wear bar advice for the machine, if they have this share of its failures."""
ROUGH_ALLOWANCE = 0.25
"""How far out the failures of rough records may be, 19 times in 20. It is assumed: no refit can show such an error."""

# Reading today's practice
REGULAR_SPREAD = 0.6
"""Jobs follow a schedule if the middle half of their gaps spans under this share of the median. Chance gives 1.6."""
SCHEDULE_COVERS = 0.5
"""A schedule must account for this share of the running, or it was not the practice."""
USUAL_CYCLES = 0.75
"""The share of cycles that must agree on how many visits lie between two heavy services."""
ON_TIME = 0.15
"""Visits whose gaps scatter by under this share of the interval cost next to nothing in lateness."""
NOTABLE_LATENESS = 0.02
"""Lateness is mentioned once it adds this share of failures."""
OFF_NAME = 1.25
"""A "250 h service" that comes this many times sooner or later suggests that ages are not meter hours."""

# Advising a change
WORTH_IT = 0.02
"""A change must save this share to be worth the upheaval. Settings within it of the best are as good."""
ROUNDING_COST = 0.005
"""What a round setting may cost over the exact one. A smaller saving counts as none."""
ROUNDING_REACH = 0.08
"""How far rounding may move a setting, however flat the cost."""
TIE = 0.001
"""Within this share, the plainer policy wins. Under minimal repair the dynamic rule is the periodic one."""
NEW_NESTING_AGREEMENT = 0.99
"""Today's nesting of services stays unless this share of the draws prefer another, since many get a try."""
SEARCH_EDGE = 6
"""A best among this many last candidates of an open-ended search is no optimum."""
LONGER_THAN_RUN = 1.25
"""An interval over this many times today's should be tried on a few machines first."""
FAR_BEYOND_RECORDS = 1.5
"""Nothing is advised on ages over this many times the oldest on record."""
FEWEST_LIVES = 8
"""Fewer failed lives leave a Weibull shape too loose to set a limit by."""

# Summing up
ENOUGH_KNOWN = {"downtime": 0.8, "cost": 0.5}
"""A total needs this share of failures to record one. Booked cost is a fact even if some is missing."""
FEWEST_MONTHS = 3
"""The shortest span that is held against the one before it."""
RECORDING_JUMP = 4
"""A fleet's failure rate does not change by this factor in a year: that is a change in the records."""
REPEAT_WINDOW = 0.1
"""A repeat comes within this share of the mean time between failures, where chance puts few."""
MOST_FINDINGS = 5
"""More than this many are not acted on."""
SITE = (3, 25)
"""From this many fleets and machines, a file is a whole site, and commands do not pool it."""
ENOUGH_AVAILABILITY = 0.002
"""More spares or crews count as no gain once mean asset availability is this near the best tried."""
