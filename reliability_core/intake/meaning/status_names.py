"""What an order's status says, in the codes of the usual systems and languages."""

from reliability_core.intake.reading.text import words_of

_STATUS = {
    "cancelled": """can canc cancel cancelled canceled dlfl dlt ncmp void voided rejected deleted ptbo borr mrel lovm
        losch tsup anulado anulada cancelado cancelada annule storniert iptal""",
    "done": """teco cnf clsd noco comp complete completed close closed finished done ctec noti cerr mece ente conf ence
        msen tabg ruck abgs tclo cloturee cerrado cerrada concluida encerrada тзкр пдтв закр""",
    "started": "pcnf inprg nopr notp cnpa progress started",
    "not started": """crtd wappr appr wsch wmatl wpcond abie aber erof created planned scheduled draft pending approved
        waiting""",
    "released": "rel released lib libe liberado liberada frei freigegeben lanc lance дебл",
}


def status_of(text: str) -> str:
    words = set(words_of(text))
    if {"not", "started"} <= words:
        return "not started"
    return next((status for status, codes in _STATUS.items() if words & set(codes.split())), "")
