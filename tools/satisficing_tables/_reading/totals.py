"""Rows and columns that add up the others, and so may be no measurements.

Real options add up by chance, as a control of 2,000 visitors does beside two variants of 1,000.
So one is left out only if its name also means "total". Any other gets a note.
"""

from collections.abc import Callable

import numpy as np

from satisficing.typing import Mask

from .cells import JOINER, Cells, fold

_NAMES = """
    total, totals, grand total, sum, all, overall, σ, gesamt, gesamtergebnis, gesamtsumme, summe,
    insgesamt, total général, totaux, somme, total general, totales, suma, total geral, soma,
    totale, totale complessivo, somma, totaal, eindtotaal, totalt, summa, i alt, yhteensä, razem,
    ogółem, celkem, összesen, toplam, genel toplam, σύνολο, συνολο, итого, всего, общий итог,
    сумма, разом, усього, المجموع, الإجمالي, סה"כ, कुल, รวม, jumlah, tổng, tổng cộng, 合計,
    総計, 合计, 总计, 總計, 합계, 총계, 총합계
"""
TOTAL_NAMES = frozenset(map(fold, _NAMES.split(",")))


def means_total(name: object) -> bool:
    return all(part.strip(" :.*()") in TOTAL_NAMES for part in fold(name).split(JOINER))


def find(lines: np.ndarray, describe: Callable[[int], tuple[str, Cells]], notes: list[str]) -> Mask:
    """Which lines of figures are the total of the others.

    `describe` gives a line's place in words, and the cells that may name it.
    """
    lines = np.nan_to_num(lines)
    with np.errstate(all="ignore"):
        is_half = np.isclose(lines, (lines / 2).sum(axis=0), rtol=1e-9, atol=0)
    found = np.zeros(len(lines), bool)
    for line in np.flatnonzero(is_half.all(axis=1) & lines.any(axis=1)).tolist():
        what, labels = describe(line)
        found[line] = any(map(means_total, labels))
        if found[line]:
            notes.append(f"{what} is the sum of the others, and was left out as a total.")
        elif (abs(lines[line]) > abs(np.delete(lines, line, axis=0)).max(axis=0)).any():
            notes.append(
                f"{what} is the sum of the others, but is not called a total, so it was kept. "
                "If it is a total, remove it from the table."
            )
    return found
