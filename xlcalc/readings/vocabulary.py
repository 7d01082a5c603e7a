"""Words by which columns and rows are recognised. They are matched in `plain` form."""

import re
import unicodedata


def plain(text: str) -> str:
    """Lower case, without accents, and with single spaces for all punctuation."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    letters = unicodedata.normalize("NFKD", text.replace("∆", "δ").casefold().replace("ł", "l"))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare))


def _any(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns))


# The whole of a label. Other languages are recognised by arithmetic.
SUMMARY = _any(
    r"(arithmetic |sample |batch |overall |grand )?(mean|average|avg|ave|median|range|sum|total)"
    r"( value)?|x ?bar|count|variance|var|c ?o?v|rsd|coeff\w* (of )?var\w*|statistics|summary",
    r"s ?d|st\w* ?dev\w*( [sp])?|std|sigma|standard error|(min|max)(imum|imo|imal\w*)?( value)?",
    r"mittel(wert)?|durchschnitt|st\w* ?abw\w*|summe|anzahl|spannweite|moyenne|ecart ?type|somme",
    r"media(na)?|promedio|(desv\w*|deviazione|scarto)( \w+)?|gemiddelde?|medel\w*|keski(arvo|"
    r"hajonta)",
    r"srednia( \w+)?|odch\w*( \w+)?|suma|maks(imum)?|prumer|priemer|smer\w* odch\w*|atlag|szoras",
    r"ortalama|(серед|сред)н\w*( \w+)*|ско|скв|с к [ов]|(ст\w* )?(откл|відх)\w*|(м[іи]н|"
    r"макс)([іи]мум|[іи]мальн\w*( \w+)?)?",
    r"итого|всего|разом|сумм?а|медиана|медіана|平均值?|平均値|标准差|標準偏差|평균",
)
# Symbols that name a statistic, unless the specimens themselves are lettered.
SUMMARY_SYMBOL = _any("[xsnvmrσνμ]")
# Text in place of a reading, which says that there was one.
FAULT = _any(
    r"\b(over\w*|under\w*|ov[lfr]|ol|err\w*|fault|fail\w*|invalid|broken?|high|hi|low|lo|sat\w*)\b",
    r"\b(n ?d|b?lo[dq]|bdl|below|above|trace|not detected|inf|true|false)\b",
)

COUNTER = _any(
    r"n[or]?|num\w*|index|idx|id|row|line|record|rec|seq\w*|run|count|lp|l p|п п|no п п|номер|c|"
    r"poradi",
    r"(specimen|sample|test|probe|probk\w|vzorek|eprouvette|probeta|зразок|образец|reading|obs\w*)"
    r" ?(n[or]|num\w*|id|label|name)?|(n[or]|номер) \w+",
)
TIME = _any(
    r"(elapsed |date ?)?time( ?stamp)?|elapsed|date|datum|data pomiaru|zeit|uhrzeit|czas|cas|час|"
    r"время|дата"
)
BATCH = _any(
    r"(batch|lot|charge|partia|sarze|los|lote|lotto|партія|партия) ?(n[or]|num\w*|id|name|code)?",
    r"(n[or]|numer|номер) (de )?(partii|партіі|партии|lot)",
)
UNIT = _any(r"units?|uom|einheit|jednos?tka|unite|unidad|unita|одиниц\w*|ед\w*( изм\w*)?")
QUANTITY = _any(r"analyte?|parameter|channel|kanal|quantity|measurand|substance|compound|element")

HUMIDITY = _any(r"\br ?[hf]\b|humid|feucht|wilgot|vlhk|humedad|umidit|волог|влажн")
CONTENT = _any(r"content|concentr|result|gehalt|zawart|stezen|вміст|содерж|концентр")
THRESHOLD = _any(r"alarm|limit|threshold|set ?point|\bspec\b|grenz|sollwert")

AT_BREAK = _any(r"break|bruch|ruptur|fractur|zerwan|pretrz|розрив|разрыв|^[εeσsf] ?t?[br]$")
AT_YIELD = _any(r"yield|streck|plastyczn|kluzu|seuil|плинн|текуч|^[εeσsf] ?[ys]$")
BEFORE_BREAK = _any(AT_YIELD.pattern, r"\b(at|bei) (max|peak|f ?max|hochst|tensile strength)")
TEST_SETTING = _any(r"\brate\b|speed|pre ?load|vorkraft|load cell|requir|\bspec(ification)?\b")
GAUGE_LENGTH = _any(
    r"^l ?[0o]\b|\bl0$|(gau?ge|initial|original) ?len|^length$|messlange|(anfangs|"
    r"ausgangs)\w*lange",
    r"dlugosc (poczat|pomiar|odcinka)|(початков|начальн)\w* (довж|длин)|longueur init|"
    r"pocatecni delka",
)
STRETCH = _any(
    r"^(δ|d|delta) ?l\w?\b|\b(δ ?l|dl|delta ?l)$|elong|extension|displacement|strain|^ε|^eps|"
    r"^e ?t?[br]$",
    r"dehnung|verlangerung|wydluz|prodlouz|taznost|allongement|alargamiento|[вп][ио]довж|удлин",
)
FORCE = _any(r"^f ?(max|m|y|s|pt|yield)?$|force|load|kraft|\bsila|зусил|сила|навантаж|нагруз|усили")
STRENGTH = _any(
    r"strength|stress|^σ|^sigma|^s ?y$|^yield( point)?$|^r ?[em]$|spannung|festigkeit|wytrzym|"
    r"granica|naprez|"
    r"pevnost|"
    r"mez kluzu",
    r"resist|contrainte|міцн|прочн|меж[аi] |границя|предел|напруж|напряж",
)
THICKNESS = _any(r"thick|^[tdhae] ?\d*$|dicke|grubosc|tloustka|epaisseur|espesor|товщ|толщ")
WIDTH = _any(r"width|^[wb] ?\d*$|^b2 \d$|breite|szerokosc|sirka|largeur|ancho|ширин")
AREA = _any(r"area|^[as] ?0$|querschnitt|przekroj|prurez|площ")
