"""Keeping Streamlit from asking the internet for this machine's address."""

from streamlit import net_util


def forbid_address_lookups() -> None:
    """Streamlit looks the address up when it starts on every interface, and when a page of another origin connects.

    The only option that stops the second also lets every origin in. With no address, that origin is refused.
    """
    for name in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, name, lambda: None)
