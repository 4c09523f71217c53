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
RIVAL_AIC = 4.0
"""A saving's interval spans the models within this of the chosen one."""
MODES_HANDICAP = 6.0
"""The AIC that competing modes pay for their greater freedom."""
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

# Setting aside what is not wear
SILENCE = (20, 14)
"""A span with no job at all is missing from the records if so many were due in it, and it lasts so many days."""
LONG_RUN = 1.6
"""A run between services of this many times the usual has a service missing."""
UNRECORDED_Z = 2.5
"""Missing services count as done if failures drop this clearly at the ages when they fell due."""
SHAPE_DEVIANCE = 12.0
"""Backlog, early failures or wear show in the runs if they explain this much. Many shapes of each get a try."""
WEAR_LEAD = (3.0, 2.0)
"""Short of that, wear must explain the first plus the second × what backlog does, or servicing sooner is a trial."""
CUT_SHORT_Z = 2.0
"""Failures just before a service are no backlog if their runs are this clearly short: they brought it forward."""
WINDOW_MARGIN = 1.2
"""A window before or after each service is widened by this before it is left out, since its edge is an estimate."""
CALENDAR_DEVIANCE = 13.0
"""A step or a season must explain this much. Every week gets a try, so about 1% of steady fleets pass."""
STEP_FAILURES = (15, 0.08)
"""The fewest failures on each side of a step, and the least share. A short spell is no new level."""
ONE_AGE = 0.9
"""Where failures' ages and dates correlate so closely, the machines are all of one age."""
MOST_PATTERNS = 3
"""More steps and seasons than this could mimic any ageing."""
PATTERN_HANDICAP = 6.0
"""The AIC that a step or a season costs when it competes with ageing: two parameters, and the choice of a date."""
FROM_RECORDS_START = 0.2
"""If under this share of the meter counts as age, the rise goes by the start of the records, and so by the date."""
REWORK_DEVIANCE = 12.0
"""Repeats must explain this much. Twelve delays get a try."""
NOTABLE_REWORK = 0.04
"""A smaller share of repeats bends no model."""
LONGEST_REWORK = 0.3
"""The mean delay of a repeat is at most this share of the MTBF. A longer one is a bad spell."""
DEAR_WEAR_Z = (3.0, 2.0)
"""Dear failures are fitted apart if their z for coming late is over the first, and cheap ones are under the second."""
AT_SERVICE = (0.2, 0.7)
"""Services find the defects if, within this share of a run from a visit, this share of them lie. Chance gives 0.4."""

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
REGULAR_SPREAD = (1.0, 0.6)
"""Services, and replacements, are regular if their middle half of gaps spans under this × the median. Chance: 1.6."""
SCHEDULE_COVERS = 0.5
"""A schedule must account for this share of the running, or it was not the practice."""
USUAL_CYCLES = 0.75
"""The share of cycles that must agree on how many visits lie between two heavy services."""
CHANGE_Z = 4.5
"""The schedule changed if the gaps before and after a day differ by this much. Every day gets a try."""
NEW_INTERVAL = 1.12
"""A smaller ratio of intervals is drift, and no new schedule."""
FEWEST_RUNS = 10
"""The fewest runs between services under one schedule; and two for each asset."""
UNLIKE_SCHEDULES = 1.5
"""Assets whose usual intervals differ by this ratio are on different schedules, and are not pooled for a change."""
SLIGHT_SCATTER = 0.15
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
OBSERVED_QUANTILE = 0.95
"""Nothing shows what happens in an interval that is longer than this share of those achieved."""
AS_PLANNED = 1.02
"""An interval within this ratio of a past schedule's is that schedule's."""
TRIAL_STEP = 1.2
"""A trial lengthens an interval by this ratio at most, since a new kind of failure may lie just beyond."""
WORTH_A_TRIAL = 0.05
"""A trial is an effort, so it must promise this share."""
LIKELY = 0.7
"""And it must be this likely to save something."""
TRIAL_POWER = 0.8
"""A trial runs until it has this chance of showing the promised saving."""
LONGEST_TRIAL = 3.0
"""In years. One that would take longer is not offered."""
WORTH_KNOWING = 0.15
"""While a saving of this share is not ruled out, the advice is "cannot tell" and not "keep"."""
ON_CONDITION = 0.25
"""Irregular planned work of this share of all jobs may be what keeps the failures down."""
SHORTEST_OVERHAUL = 12_000
"""In hours. No whole machine is made as new more often than about every two years."""
FAR_BEYOND_RECORDS = 1.5
"""Nothing is advised on ages over this many times the oldest on record."""
FEWEST_LIVES = 8
"""Fewer failed lives leave a Weibull shape too loose to set a limit by."""

# Summing up
ENOUGH_KNOWN = {"downtime": 0.8, "cost": 0.5}
"""A total needs this share of failures to record one. Booked cost is a fact even if some is missing."""
LARGE_MOVE = 0.2
"""A figure that moved by this share, within monthly noise, is called erratic and not steady."""
FEWEST_MONTHS = 3
"""The shortest span that is held against the one before it."""
RECORDING_JUMP = 4
"""A fleet's failure rate does not change by this factor in a year: that is a change in the records."""
MOST_FINDINGS = 5
"""More than this many are not acted on."""
SITE = (3, 25)
"""From this many fleets and machines, a file is a whole site, whose fleets are unlike whatever their ids."""
ENOUGH_AVAILABILITY = 0.002
"""More spares or crews count as no gain once mean asset availability is this near the best tried."""

# The register of components
LABOUR_COST = 0.04
"""Under this share of a component's usual change-out, an order cannot even have paid for the labour of one."""
MINOR_COST = 0.25
"""Under this share an order bought no unit, and counts only if its text plainly says that one was changed."""
FULL_COST = 0.5
"""From this share of the usual change-out, an order that only states a fault paid for a new unit."""
NEVER_REPAIRED = (0.75, 5)
"""Every fault of a component is a change-out, as with tyres, if this share of at least so many were at full cost."""
SAME_JOB = (30, 0.03)
"""Two orders at full cost are one change-out within so many days, and this share of the mean life."""
SAME_JOB_LOOSELY = (180, 0.15)
"""The same where one has little or no cost, or only states a fault: plans and invoices can be months from the work."""
NEARLY_NEW = 0.2
"""A machine that is younger than this share of a component's life when its records begin still has its first unit."""
SIDE_NAMED = 0.25
"""A lone side, or a finer way to number positions, counts if this share of a component's change-outs name it."""
DEAR_ORDER = 25
"""An order that costs so many median jobs, and is no change-out, is shown for the user to judge."""
MAJOR = (3, 0.005, 2)
"""A major component costs so many median jobs to change, takes this share of all cost, and was changed so often."""
MAJOR_SHARE = 0.1
"""With this share of all cost, or as a large assembly, it need not be dearer: some files list only change-outs."""

# Component lives
REGULAR_REMOVALS = 0.2
"""Planned removals show a target if the middle half of the ages at which they fall due spans under this share of it."""
STATED_LIFE = (1.3, (2.5, 6.0))
"""A target life that stands in for data is taken as right within this ratio, with a shape in this range. Assumed."""
ASSUMED_FAILURE_RATIO = 3.0
"""A component's failure is taken to cost so many planned change-outs until both are known. No advice rests on it."""
SLIGHT_SHAPE = 1.15
"""A shape surely under this is no wear-out. Among thousands of lives, rough records alone give that much."""
USUAL_SHAPES = (1.0, 7.0)
"""Before the records are seen, 19 in 20 components have an achieved life whose shape is in this range. Assumed."""
SOONER_AGAIN = 2.5
"""Where replacement units are changed this many times as often as first units, the positions are not alike."""
ONE_MACHINE = 2.0
"""A machine with most of the change-outs, at this many times the others' rate, may be unlike the rest."""
UNPLACED = 0.34
"""With more than this share of its change-outs in no one position, a component is forecast from their rate alone."""
ONE_COMPONENT = 0.7
"""A subsystem with this share of its failures in one component's change-outs is advised on as that component."""

# Holding decisions to account
ON_TIME = 0.1
"""A service within this share of its interval is on time: the usual rule of PM compliance."""
KEPT_WITHIN = 1.2
"""A job keeps to a new interval if it is within this factor of it, and nearer to it than to the old one."""
FOLLOWED = (0.3, 0.65)
"""A decision was partly followed if the first share of jobs moved towards it; followed if the second kept to it."""
REVIEW_LEVEL = 0.01
"""For the effect of a decision. It is strict because each new export takes another look."""
BASELINE_DAYS = 730
"""A decision is compared with at most this long before it, under the schedule that it replaced."""
SETTLING = 2
"""Cycles or lives of the new rule that pass before it is judged. A change-over brings jobs forward or puts them off."""
OLD_EXPORT = 14
"""With no record for this many days, the plan starts from the last record and not from today."""
