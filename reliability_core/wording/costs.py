"""Money, prices, and the span that totals are for."""

from reliability_core.analysis.analysis import Year
from reliability_core.policies.costs import Amount, Costs, CostSettings
from reliability_core.words import listed, number, percent, pm_label, rounded

_ORIGINS = {"typed": "typed", "log": "from the records", "assumed": "ASSUMED"}


def money(amount: float, currency: str, digits: int = 3) -> str:
    """Rounded, in millions where it is large."""
    for size, name in ((1e9, " billion"), (1e6, " million"), (1, "")):
        if abs(amount) >= size or size == 1:
            text = rounded(abs(amount) / size, digits) + name
            text += "0" * (text[-2:-1] == ".")
            break
    return ("-" if amount < 0 else "") + (f"{currency} {text}" if currency[-1:].isalpha() else currency + text)


def year_label(year: Year) -> str:
    """What a total is for, such as "a year"."""
    return "a year" if year.origin else f"per {number(year.scale)} {year.unit}"


def year_basis(year: Year) -> str:
    """What yearly totals rest on."""
    if year.origin is None:
        return "For one asset. Give the use a year to see yearly figures for the fleet."
    if year.origin == "model":
        return f"For one machine that runs {number(year.scale)} {year.unit} a year."
    source = {"typed": "as typed", "log": "from the records", "assumed": "assumed"}[year.origin]
    use = f"{number(year.scale / year.assets, 2)} {year.unit}"
    return f"For {year.assets:,} in service, each running about {use} a year ({source})."


def objective_axis(settings: CostSettings, year: Year) -> str:
    """The heading of a total of the objective."""
    name, unit = ("Cost", settings.currency) if settings.objective == "cost" else ("Downtime", "hours")
    return f"{name} {year_label(year)} ({unit})"


def job_name(key: str) -> str:
    """For a price's key."""
    kind, _, name = key.partition(":")
    if kind == "pm":
        return pm_label(name)
    return (
        " ".join(filter(None, [name, "failure" if kind == "failure" else "overhaul or planned change"]))
        if name
        else kind.capitalize()
    )


def origin(amount: Amount) -> str:
    """Where an amount came from."""
    return _ORIGINS[amount.origin] + (f"; {percent(amount.unknown)} unknown" if amount.unknown else "")


def price_cautions(costs: Costs) -> list[str]:
    """The prices of failures that rest on only some of them."""
    measure = costs.settings.objective
    shares = {key: getattr(price, measure).unknown for key, price in costs.prices.items() if key.startswith("failure:")}
    named = [f"{job_name(key)} {percent(share)}" for key, share in shares.items() if share]
    text = f"The price of a failure leaves out those with no {measure} on record: {listed(named, 12)}."
    return [text] if named else []
