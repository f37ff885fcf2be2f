import contextlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st

from calculations.declaration import NamedFile
from calculations.errors import InputError
from calculations.kinds.cooke import KIND
from calculations.tables.excalibur import read_excalibur
from config.commands.output import read_inputs

DTT = """\
* CLASS ASCII OUTPUT FILE. NQ=   3   QU=   5  50  95
    1    Zoë B    1     relay life LOG  1.00000E+0003  2.00000E+0003  6.00000E+0003  At 40 °C?
    1    Zoë B    2      warm up 2 uni -5.00000E+0000\t2.0E+0000 3.00000E+0001
    2    Zoë B    1     relay life LOG -9.99500E+0002 -9.99600E+0002 -1.00000E+0003
"""
RLS = """\
    1      warm up 2 -9.99500E+0002 UNI
    2     relay life  2.50000E+0003 LOG
"""


def read(folder, dtt=DTT, rls=RLS, *, encoding="utf-8", names=("a.dtt", "a.rls")):
    for name, text in zip(names, (dtt, rls), strict=False):
        (folder / name).write_bytes(text.encode(encoding))
    return read_inputs(KIND, folder / names[0], [])


@pytest.mark.parametrize("encoding", ["windows-1252", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_ids_are_cut_by_column_and_joined_by_name(tmp_path, encoding, ending):
    texts = (text.replace("\n", ending) for text in (DTT, RLS))
    inputs = read(tmp_path, *texts, encoding=encoding, names=("Case.DTT", "CASE.rls"))
    assert inputs.probabilities == [0.05, 0.5, 0.95]
    assert [(i.key, i.scale, i.realization, i.text) for i in inputs.items] == [
        ("relay life", "log", 2500, "At 40 °C?"),
        ("warm up 2", "linear", None, ""),
    ]
    assert [(answer.expert, answer.quantiles) for answer in inputs.answers] == [
        ("Zoë B", [1000, 2000, 6000]),
        ("Zoë B", [-5, 2, 30]),
        ("Zoë B (2)", [None] * 3),
    ]


def test_letters_and_spaces_that_look_the_same_read_the_same(tmp_path):
    retyped = DTT.replace("ë", "e\u0308").replace("relay life", "relay\u00a0life", 1)
    assert read(tmp_path, retyped) == read(tmp_path)


def test_a_missing_rls_is_named_and_an_empty_one_means_no_seeds(tmp_path):
    with pytest.raises(InputError, match=r"a\.dtt: the file a\.rls is missing"):
        read(tmp_path, names=("a.dtt",))
    assert KIND.calculate(read(tmp_path, rls="")).seeds == 0


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("NQ=   3", "NQ=   4", r"a\.dtt, line 1: the first line"),
        ("2.00000E+0003", "2.0000OE+0003", "line 2, expert “Zoë B”, item “relay life”: “2.0000OE"),
        ("6.00000E+0003", "2.00000E+0003", r"a\.dtt, expert “Zoë B”, item “relay life”: .* rise"),
        ("2     relay life  2.5", "2     relay lifE  2.5", r"^[^,]*a\.rls, line 2, item “relay"),
    ],
)
def test_faults_name_the_line_the_expert_and_the_item(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, DTT.replace(old, new), RLS.replace(old, new))


@given(st.integers(0, len(DTT)), st.integers(0, 30), st.binary(max_size=5))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(start, length, noise):
    content = DTT.encode()[:start] + noise + DTT.encode()[start + length :]
    with contextlib.suppress(InputError):
        document = read_excalibur(NamedFile("d", content), NamedFile("r", RLS.encode()), None)
        assert KIND.calculate(KIND.inputs.parse(document)).pools["equal"].weights


def test_the_two_files_are_uploaded_together(signed_in, work_off):
    def send(**texts):
        names = {"file": "a.dtt", "companion": "a.RLS"}
        files = {box: SimpleUploadedFile(names[box], text.encode()) for box, text in texts.items()}
        return signed_in.post(reverse("new-calculation", args=["cooke"]), files)

    assert "the file a.rls is missing" in send(file=DTT).text
    address = send(file=DTT, companion=RLS).url
    work_off()
    assert "relay life: At 40 °C?" in signed_in.get(address).text
