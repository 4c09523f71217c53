"""What an order's status says, in the codes of the usual systems and languages."""

from reliability_core.intake.reading.text import Vocabulary

# The first status with a word in the text decides. A study of format 1 knows only the first list of each.
_WORDS = {
    "cancelled": (
        """can canc cancel cancelled canceled dlfl dlt ncmp void voided rejected deleted ptbo borr mrel lovm losch tsup
        anulado anulada cancelado cancelada annule storniert iptal""",
        "duplicate in_error skipped rechazad* duplicad* отменен* 取消 취소",
    ),
    "done": (
        """teco cnf clsd noco comp complete completed close closed finished done ctec noti cerr mece ente conf ence msen
        tabg ruck abgs tclo cloturee cerrado cerrada concluida encerrada""",
        "тзкр пдтв закр* выполнен* terminad* finalizad* concluido erledigt termine selesai 完成",
    ),
    "started": ("pcnf inprg nopr notp cnpa progress started", ""),
    "not started": (
        "crtd wappr appr wsch wmatl wpcond abie aber erof created planned scheduled draft pending approved waiting",
        "postponed deferred adiad* programad* geplant запланирован*",
    ),
    "released": ("rel", "released lib libe liberad* frei freigegeben lanc lance дебл"),
}
_FIRST = {status: Vocabulary(first) for status, (first, _) in _WORDS.items()}
_ALL = {status: Vocabulary(" ".join(lists)) for status, lists in _WORDS.items()}
_NOT_DONE = Vocabulary("not_started not_done not_complete* 未完成")


def status_of(text: str, first_release: bool = False) -> str:
    """One of the five statuses, or "" for one that is in no list."""
    if _NOT_DONE(text):
        return "not started"
    return next((status for status, words in (_FIRST if first_release else _ALL).items() if words(text)), "")
