"""The labels with which a table may mark its summaries, in common languages."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .names import Names

MOST_LABELS = 1_000  # a column with more holds remarks
_WORDS = {
    "sum": """
        total totals subtotal sub-total sum all overall aggregated aggregate combined both pooled
        cumulative results σ gesamt gesamtergebnis ergebnis gesamtsumme summe zwischensumme alt
        insgesamt totaux somme sous-total totales suma soma totale subtotale somma totaal eindtotaal
        totalt summa yhteensä razem ogółem celkem összesen toplam σύνολο συνολο итого итог всего
        сумма разом усього المجموع الإجمالي סה"כ कुल รวม jumlah tổng 合計 総計 小計 集計 合计 总计
        總計 小计 汇总 합계 총계 총합계 소계""",
    "mean": """
        mean average avg mittelwert durchschnitt moyenne media média promedio gemiddelde średnia
        среднее 平均 平均值 평균""",
    "median": "median médiane mediana p50 50%",
    "std": "sd std stdev stddev deviation σ standardabweichung stabw écart-type desviación",
    "var": "var variance",
    "sem": "se sem error",
    "count": "n count anzahl",
    "min": "min minimum",
    "max": "max maximum",
}
_STATISTICS: dict[str, set[str]] = {}  # by word, also with its punctuation
for _statistic, _words in _WORDS.items():
    for _word in _words.casefold().split():
        for _form in _word, f"{_word}:", f"{_word}.", f"({_word})", f"*{_word}*":
            _STATISTICS.setdefault(_form, set()).add(_statistic)


class Label(NamedTuple):
    text: str
    at: np.ndarray  # the places of its rows
    named: set[str]  # the statistics that it may mean
    is_name: bool  # whether it stands where arms are named
    is_slight: bool  # and on so few rows that a real arm could match a statistic by chance


def find_labels(column: Names, figures: np.ndarray, is_name: bool) -> Iterator[Label]:
    """A blank is one only in a column that is mostly filled."""
    texts = [text.strip(" -") for text in column.texts]
    codes = [code for code, text in enumerate(texts) if not text or statistics(text)]
    for code in codes if len(codes) <= MOST_LABELS else []:
        text, at = texts[code], np.flatnonzero(column.codes == code)
        at = at[~np.isnan(figures[at]).all(axis=1)]
        named, is_slight = statistics(text) or {"sum"}, is_name and len(at) < 6
        if "sum" in named and not is_slight and (text or (figures[at] % 1 > 0).any()):
            named |= {"mean"} if text else {"mean", "std"}
        if len(at) and (text or 2 * len(at) < len(figures)):
            yield Label(text, at, named, is_name, is_slight)


def statistics(text: str) -> set[str]:
    """Those that a label names, as pandas calls them."""
    words = _STATISTICS.keys() & text.casefold().split()
    return {statistic for word in words for statistic in _STATISTICS[word]}


def stem(text: str) -> str:
    """What a label is about: "north" for "North Total"."""
    return " ".join(word for word in text.casefold().split() if word not in _STATISTICS)
