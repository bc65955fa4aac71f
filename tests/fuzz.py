"""Fuzzes the reader and the importers. Anything but a `SedarError` is a fault. Needs `pip install atheris`.

python tests/fuzz.py CORPUS_DIR -max_total_time=300
"""

import contextlib
import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["sedar"]):
    from sedar.errors import SedarError
    from sedar.importers import convert_words
    from sedar.importers.words import Words
    from sedar.inputs.files import InputFile

from test_inputs import FORMS, catch, indices

FOREIGN = {file.suffix: file.read_bytes() for file in sorted((Path(__file__).parent / "foreign").iterdir())}


def words(content, name="f"):
    return Words.of(InputFile("convert", name, content))


def foreign(content):
    if b"\n====\n" in content:
        data, _, parameters = content.partition(b"\n====\n")
        convert_words(words(data, "f.dat"), lambda: words(parameters))
    else:
        convert_words(words(content), lambda: words(FOREIGN[".prm"]))


def one(content):
    with contextlib.suppress(SedarError):
        (indices, catch, foreign)[content[0] % 3 if content else 0](content[1:])


if __name__ == "__main__":
    seeds = [
        bytes([kind]) + (form if isinstance(form, bytes) else form.encode())
        for form in FORMS.values()
        for kind in (0, 1)
    ]
    seeds += [
        b"\2" + content for content in (*FOREIGN.values(), FOREIGN[".dat"] + b"\n====\n" + FOREIGN[".prm"])
    ]
    seeds.append(b"\1year,Hook (t),cv,Net (1000 lb),Total\n2000,1,0.1,2,1907\n2001,0,,0,0")
    Path(sys.argv[1]).mkdir(exist_ok=True)
    for number, seed in enumerate(seeds):
        Path(sys.argv[1], f"seed-{number}").write_bytes(seed)
    atheris.Setup(sys.argv, one)
    atheris.Fuzz()
