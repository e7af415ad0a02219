"""The words with which a table labels its summaries, in common languages."""

_WORDS = {
    "sum": """
        total totals subtotal sub-total sum all overall aggregated aggregate combined σ gesamt
        gesamtergebnis ergebnis gesamtsumme summe zwischensumme insgesamt totaux somme sous-total
        totales suma soma totale subtotale somma totaal eindtotaal subtotaal totalt summa alt
        yhteensä razem ogółem celkem összesen toplam σύνολο συνολο итого итог всего сумма разом
        усього المجموع الإجمالي סה"כ कुल รวม jumlah tổng 合計 総計 小計 集計 合计 总计 總計 小计 汇总
        합계 총계 총합계 소계""",
    "mean": """
        mean average avg mittelwert durchschnitt moyenne media média promedio gemiddelde średnia
        среднее 平均 平均值 평균""",
    "median": "median médiane mediana",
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


def statistics(text: str) -> set[str]:
    """Those that a label names, as pandas calls them."""
    words = _STATISTICS.keys() & text.casefold().split()
    return {statistic for word in words for statistic in _STATISTICS[word]}


def stem(text: str) -> str:
    """What a label is about: "north" for "North Total"."""
    return " ".join(word for word in text.casefold().split() if word not in _STATISTICS)
