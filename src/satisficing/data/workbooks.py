"""Read the cells of one sheet of an xlsx workbook.

Calamine reads the values. It gives error cells and uncalculated formulas as empty and allocates
the whole rectangle that the cells span, so the sheet's XML is searched for those cases first.
"""

import io
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple, get_column_letter
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from satisficing._advice import option
from satisficing.data.cells import UNCALCULATED, fold, listing, quote

MAX_UNPACKED_BYTES = 500_000_000
MAX_SHEET_CELLS = 20_000_000

_DAMAGE = (BadZipFile, CalamineError, ElementTree.ParseError, EOFError, KeyError, zlib.error)
_Sheet = tuple[Iterator[list[object]], int]
_Flaws = dict[int, dict[int, str]]  # row -> column -> text, both counted from 1


def read_sheet(
    data: bytes, wanted: str | None, is_header: Callable[[Sequence[object]], bool], notes: list[str]
) -> _Sheet:
    """The rows, from cell A1, and their number.

    They come from the sheet `wanted`, or the only one with data, or the only one with the header.
    """
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise ValueError(
                    f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} "
                    "MB. Save the sheet that you need as CSV."
                )
            parts, visible = _list_sheets(archive)

            def load(name: str) -> _Sheet:
                return _load(data, name, _inspect(archive.read(parts[name])))

            if wanted is not None:
                found = [name for name in parts if fold(name) == fold(wanted)]
                problem = f"The workbook has no sheet {quote(wanted)}"
            else:
                found = [n for n in visible if _has_values(archive, parts[n])] or visible[:1]
                problem = "The workbook has data on several sheets"
                if len(found) > 1:
                    found = [n for n in found if any(map(is_header, islice(load(n)[0], 100)))]
            if len(found) != 1:
                names = listing([quote(name) for name in parts], 30)
                raise ValueError(f"{problem}. Choose one with {option('sheet')}: {names}.")
            if wanted is None and (others := [quote(n) for n in parts if n != found[0]]):
                notes.append(f"Sheet {quote(found[0])} was read, and not {listing(others)}.")
            return load(found[0])
    except (*_DAMAGE, RuntimeError) as error:  # RuntimeError: an encrypted archive
        raise ValueError(
            "The file is a damaged workbook or another kind of zip archive. "
            "Open it in a spreadsheet program and save it as xlsx or CSV."
        ) from error


def _list_sheets(archive: ZipFile) -> tuple[dict[str, str], list[str]]:
    """The part of the archive that holds each sheet, and the names of the visible ones."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    parts, visible = {}, []
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        attributes = {key.rpartition("}")[2]: value for key, value in sheet.items()}
        name, target = attributes["name"], targets[attributes["id"]]
        parts[name] = target[1:] if target.startswith("/") else f"xl/{target}"
        if attributes.get("state", "visible") == "visible":
            visible.append(name)
    return parts, visible


def _has_values(archive: ZipFile, part: str) -> bool:
    with archive.open(part) as file:
        tags = (element.tag.rpartition("}")[2] for _, element in ElementTree.iterparse(file))
        return any(tag in ("v", "is") for tag in tags)


def _inspect(xml: bytes) -> _Flaws:
    """Refuse a sheet that spans too many cells, and find its errors and uncalculated formulas."""
    if prefix := re.search(rb"<(\w+:)worksheet\b", xml[:1000]):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    _check_extent(xml)
    flaws: _Flaws = {}

    def add(position: int, text: str) -> None:
        start = xml.rfind(b"<c ", 0, position)
        tag = xml[start : xml.find(b">", start)]
        if text == UNCALCULATED and b't="str"' in tag and xml.startswith(b"<v", position):
            return  # a formula whose result is empty text
        if not (reference := re.search(rb' r="([A-Z]+\d+)"', tag)):
            raise ValueError(f"A cell holds {text}. Correct it, or save the sheet as CSV.")
        row, column = coordinate_to_tuple(reference[1].decode())
        flaws.setdefault(row, {})[column] = text

    for error in re.finditer(rb't="e"[^<>]*>\s*(?:<f[^<]*(?:</f>)?\s*)?<v>([^<]+)', xml):
        add(error.start(), error[1].decode())
    formula = rb"<f\b[^<>]*(?:/>|>[^<]*</f>)\s*+(?!<v[^<>/]*>[^<]|<is>)"
    for uncalculated in re.finditer(formula, xml):
        add(uncalculated.end(), UNCALCULATED)
    return flaws


def _check_extent(xml: bytes) -> None:
    filled = rb'(\d+)"[^<>]*(?<!/)>'  # ends the tag of a cell that has more than a format
    last = re.match(rb'(?s).* r="[A-Z]+' + filled, xml)
    height = max(int(last[1]), 1) if last else 1
    if (width := MAX_SHEET_CELLS // height) >= 16_384:  # the widest a sheet can be
        return
    # Columns up to the last allowed one of a single letter need no closer look.
    near = get_column_letter(min(max(width, 1), 26)).encode()
    for cell in re.finditer(rb' r="(?![A-%b]\d)([A-Z]{1,3})%b' % (near, filled), xml):
        if column_index_from_string(cell[1].decode()) > width:
            raise ValueError(
                f"The sheet reaches row {height} and column {cell[1].decode()}, which is past the "
                f"limit of {MAX_SHEET_CELLS:,} cells. Delete stray cells, or save it as CSV."
            )


def _load(data: bytes, name: str, flaws: _Flaws) -> _Sheet:
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        sheet = workbook.get_sheet_by_name(name)
    height = max([sheet.end[0] + 1 if sheet.end else 0, *flaws])
    return _rows(sheet, height, flaws), height


def _rows(sheet: CalamineSheet, height: int, flaws: _Flaws) -> Iterator[list[object]]:
    rows = sheet.iter_rows() if sheet.start else iter(())
    margin: list[object] = [""] * (sheet.start[1] if sheet.start else 0)
    for number in range(1, height + 1):
        cells = [*margin, *next(rows, ())]
        if number in flaws:
            cells += [""] * (max(flaws[number]) - len(cells))
            for column, text in flaws[number].items():
                cells[column - 1] = text
        yield cells
