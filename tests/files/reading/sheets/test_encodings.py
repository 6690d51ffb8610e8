"""Text in an older encoding gives the right names, with a note that shows one and an option to mend it."""

# ruff: noqa: RUF001
from itertools import pairwise
from pathlib import Path

import pytest

from floorshift.files.reading import read

WESTERN = [
    "Sägerei, Fräsen, Prüfung, Schweißen, Büro, Gießerei",
    "Découpe, Contrôle, Pièces, Chaîne, Entrepôt, Façonnage, Boîtes, Tôlerie",
    "Recepción, Almacén, Diseño, Fundición, Línea",
    "Expedição, Inspeção, Armazém, Injeção, Peças, Manutenção",
    "Qualità, Unità, Caffè, Attività",
    "Sågning, Målning, Fräsning, Förråd",
    "Støberi, Fræsning, Værksted, Råvarer",
]
OTHERS = [
    ("cp1250", "Piła, Cięcie, Gięcie, Wysyłka, Montaż, Myjnia części, Obróbka, Kontrola jakości"),
    ("cp1250", "Řezání, Svařovna, Montáž, Příjem, Brusička, Čištění, Obrábění, Výdej"),
    ("cp1250", "Fűrész, Hegesztő, Festés, Raktár, Minőség"),
    ("cp1250", "Sudură, Recepţie, Turnătorie, Ştanţare"),
    ("cp1254", "Taşlama, Döküm, Kalıp, Montaj hattı, Dağıtım, İşleme, Isıl işlem"),
    ("cp1257", "Pjūklas, Dažymas, Sandėlis, Kokybė"),
    ("cp1251", "Сварка, Склад, Покраска, Сборка, ОТК"),
    ("cp1253", "Κοπή, Βαφή, Αποθήκη, Έλεγχος"),
    ("gbk", "焊接, 涂装, 仓库, 装配, 车床, 铣床, 冲压, 检验"),
    ("cp950", "焊接, 塗裝, 倉庫, 裝配, 車床"),
    ("cp932", "溶接, 塗装, 倉庫, 組立, プレス"),
    ("cp949", "용접, 도장, 창고, 조립"),
    ("cp850", "Sägerei, Prüfung, Schweißen, Büro"),
    ("mac-roman", "Découpe, Contrôle, Pièces, Entrepôt"),
    ("iso8859-2", "Piła, Myjnia części, Kontrola jakości, Wiązki"),
]
PLANTS = [*(("cp1252", names) for names in WESTERN), *OTHERS]


def write(names, encoding, file="flows.csv"):
    rows = "".join(f"{one};{other};3\r\n" for one, other in pairwise(names))
    Path(file).write_bytes(f"From;To;Qty\r\n{rows}".encode(encoding))
    return file


@pytest.mark.parametrize(("encoding", "names"), PLANTS)
def test_a_plant_is_read_with_no_question(encoding, names):
    assert read(write(names.split(", "), encoding)).departments == tuple(names.split(", "))


@pytest.mark.parametrize(("encoding", "names"), PLANTS)
def test_the_option_gives_any_single_name(encoding, names):
    name = names.split(", ")[-1]
    problem = read(write(["Dock", name], encoding), encoding=encoding)
    assert problem.departments == ("Dock", name)
    assert "--encoding" not in " ".join(problem.notes)


@pytest.mark.parametrize("name", ["Hall (m²)", "Oven 200°", "Nº 2", "Saw – old", "€"])
def test_signs_are_western(name):
    assert read(write(["Dock", name], "cp1252")).departments == ("Dock", name)


def test_the_note_shows_a_name(notes):
    assert 'is cp1250, with "Piła"' in notes(write(["Piła", "Wysyłka"], "cp1250"))


def test_a_name_far_down_a_long_file_counts(load):
    Path("a.csv").write_bytes(
        b"From;To;Qty\n" + b"Dock;Saw;1000000000\n" * 60_000 + "Piła;Wysyłka;1".encode("cp1250")
    )
    assert load("a.csv")[0].rows[-1] == ("Piła", "Wysyłka", "1")


def test_files_that_would_spell_a_name_in_two_ways_are_refused(refusal):
    names = ["Dock", "焊接", "涂装", "仓库", "装配", "车床", "铣床", "冲压", "检验"]
    files = write(names[:2], "gbk", "2027.csv"), write(names, "gbk", "2028.csv")
    assert refusal(*files).startswith('2028.csv: "焊接" and "')
    assert read(*files, encoding="gbk").departments == tuple(names)


@pytest.mark.parametrize("other", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_option_for_one_file_leaves_unicode_alone(other):
    files = write(["Dock", "Sudură"], "cp1250", "2027.csv"), write(["Dock", "Sudură"], other, "2028.csv")
    assert read(*files, encoding="cp1250").departments == ("Dock", "Sudură")


def test_files_in_two_encodings_are_each_read_in_their_own():
    polish, russian = ["Piła", "Wysyłka"], ["Сварка", "Склад", "Покраска"]
    files = write(polish, "cp1250", "2027.csv"), write(russian, "cp1251", "2028.csv")
    assert read(*files, exact_names=True).departments == (*polish, *russian)


def test_a_file_in_two_encodings_is_not_garbled(refusal):
    Path("a.csv").write_bytes("From;To;Qty\nSaw;Prüfung;1\n".encode() + "Prüfung;Saw;2\n".encode("cp1252"))
    assert refusal("a.csv").startswith('a.csv: "Prüfung" and "PrÃ¼fung" seem to be one name in two encodings')


def test_text_that_is_taken_for_binary_is_read_once_its_encoding_is_named(text, flows, refusal):
    file = text("From;To;Qty\nSaw;Drill;1\n\x1a")
    assert "--encoding" in refusal(file)
    assert flows(file, encoding="utf-8") == {"Saw>Drill": 1}


def test_the_option_overrules_what_passes_for_utf8():
    assert read(write(["涂装", "一楼"], "gbk"), encoding="gbk").departments == ("涂装", "一楼")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("names", [("焊接车间", "涂装车间"), ("Цех", "Δp"), ("Ñ", "µm²")])
def test_unicode_needs_no_mark(encoding, names):
    assert read(write(names, encoding)).departments == names


def test_a_wrong_option_is_refused_with_its_line(refusal):
    file = write(["Dock", "Piła"], "cp1250")
    assert "flows.csv, line 2: this is not utf-8 text" in refusal(file, encoding="utf-8")
    assert '"hex" is not an encoding' in refusal(file, encoding="hex")
