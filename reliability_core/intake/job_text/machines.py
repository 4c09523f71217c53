"""What kind of machine a name, or a machine's job texts, speak of."""

import re
from collections.abc import Iterable
from functools import lru_cache

from reliability_core.intake.job_text.activity import activity_in
from reliability_core.intake.reading.text import Vocabulary, spaced, words_of

_MOBILE = """truck* hauler* dumper* tipper* excavator* digger* shovel* loader* dozer* bulldozer* grader* drill
    drills drill_rig* jumbo* lhd bogger* scraper* dragline* forklift* tractor* vehicle* water_cart* telehandler*
    camion* volquete* excavadora* pala palas cargador* motoniveladora* perforadora* caminhao caminhoes escavadeira*
    carregadeira* trator* perfuratriz* tombereau* pelle pelles chargeuse* bouteur* niveleuse* foreuse* muldenkipper
    *bagger radlader planierraupe kamyon* ekskavator* yukleyici* greyder* koparka wozidlo ladowarka spycharka
    самосвал* автосамосвал* экскаватор* погрузчик* бульдозер* грейдер* 卡车 矿车 挖掘机 装载机 推土机 电铲 트럭
    굴착기 굴삭기"""
_PLANT = """pump pumps conveyor* crusher* sizer* screen screens mill mills feeder* compressor* thickener* cyclone*
    fan fans blower* agitator* stacker* reclaimer* kiln* centrifuge* flotation fixed_plant turbine* chiller*
    elevator* bomba bombas correa correas faja fajas cinta transportador* chancador* triturador* harnero* zaranda*
    molino* alimentador* compresor* britador* peneira* moinho* correia pompe pompes convoyeur* concasseur* crible*
    broyeur* pumpe* forderband brecher* muhle* pompa konveyor* kirici* elek degirmen* kruszarka przenosnik насос*
    конвеиер* дробилк* грохот* мельниц* 泵 输送机 皮带机 破碎机 磨机 펌프 컨베이어 파쇄기"""
_MAKES = Vocabulary(
    """cat caterpillar komatsu hitachi liebherr volvo sandvik epiroc atlas_copco terex belaz белаз scania bell deere
    p_h bucyrus letourneau toyota metso warman"""
)
_KINDS = {"mobile": Vocabulary(_MOBILE), "plant": Vocabulary(_PLANT)}
names_machine_kind = Vocabulary(f"{_MOBILE} {_PLANT}")
_PREFIXES = {
    "mobile": "ht dt rd hd trk tk ex exc sh shv ld wl fel dz doz gr gd grd dr drl wc wt lv lhd caex",
    "plant": "cv cvr cnv conv cr cru crs pu pp pmp bb bba scn scrn ml fdr",
}
_PARTS = {
    "mobile": Vocabulary(
        """tyre* tire* cab cabin steering engine turbo* transmission bucket boom track tracks seat mirror windscreen
        alternator starter battery hoist suspension final_drive no_start neumatico* pneu* cabina cabine direccion
        reifen lastik"""
    ),
    "plant": Vocabulary(
        """impeller* gland* volute throatbush mechanical_seal mech_seal cavitat* mantle concave* hydroset bowl_liner
        jaw_plate toggle screen_panel* exciter* belt_scraper belt_splice splice belt_track* belt_torn belt_rip*
        pull_cord lanyard chute* skirt* lagging head_pulley tail_pulley trunnion girth_gear vsd vfd coupling_tyre
        tyre_coupling impulsor rodete sello_mecanico prensaestopa* polin* manto selo_mecanico gaxeta rolete* laufrad
        gleitringdichtung"""
    ),
}
_MODEL = re.compile(r"(?:[a-z]{0,3} ?[0-9]{2,4} ?[a-z]{0,3}(?: [0-9]{1,2})?|d[0-9]{1,2}[a-z])")
_KNOWN_MODEL = re.compile(
    r"(?:7[789][0-9][b-g]|99[0-4][b-k]|[789][0-9]0e(?: [0-9])?|d(?:9|10|11)[rt]|pc ?[0-9]{2,3}00|hd ?785)"
)


@lru_cache(maxsize=4096)
def is_kind_or_model(name: str) -> bool:
    """True for "Dump truck" and "CAT 793F"; false for "Truck 12" and "CAT 793F-04", which name one machine."""
    words = spaced(name)
    rest = " ".join(names_machine_kind.pattern.sub(" ", _MAKES.pattern.sub(" ", words)).split())
    if _KNOWN_MODEL.fullmatch(rest):
        return True
    if _MAKES(name):
        return not re.search(r"[0-9]", rest) or bool(_MODEL.fullmatch(rest) and re.search(r"[a-z]|[0-9]{3}", rest))
    lettered = any(len(word) == 1 for word in rest.split())
    bare = len(rest.split()) <= 3 and not (re.search(r"[0-9]", rest) or lettered)
    return names_machine_kind(name) and bare and not activity_in(name)


def class_by_name(name: str) -> str | None:
    """`mobile` or `plant`, from a kind's name or the letters of an id."""
    letters = re.findall(r"[a-z]+", " ".join(words_of(name)))[-1:]
    by_words = (kind for kind, words in _KINDS.items() if words(re.sub(r"[0-9]+", " ", name)))
    by_letters = (kind for kind, known in _PREFIXES.items() if set(letters) & set(known.split()))
    return next(by_words, None) or next(by_letters, None)


def class_by_texts(texts: Iterable[str]) -> str | None:
    """`mobile` or `plant`, if the job texts name parts that only one of them has."""
    votes = [next((kind for kind in ("plant", "mobile") if _PARTS[kind](text)), None) for text in texts]
    plant, mobile = votes.count("plant"), votes.count("mobile")
    return "plant" if plant > mobile else "mobile" if mobile > 2 * plant else None
