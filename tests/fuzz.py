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
    from sedar.inputs import dataset  # noqa: F401  It imports every reader.
    from sedar.inputs.files import InputFile
    from sedar.inputs.questions import Question

sys.path.insert(0, str(Path(__file__).parent / "inputs"))

from reading import composition, effort, index, lengths, proposed
from reading import fleets as catch
from test_forms import FORMS, indices

FOREIGN = {file.suffix: file.read_bytes() for file in sorted((Path(__file__).parent / "foreign").iterdir())}


def words(content, name="f"):
    return Words.of(InputFile("convert", name, content))


def foreign(content):
    if b"\n====\n" in content:
        data, _, parameters = content.partition(b"\n====\n")
        convert_words(words(data, "f.dat"), lambda: words(parameters))
    else:
        convert_words(words(content), lambda: words(FOREIGN[".prm"]))


def answered(read):
    """The reader, run again with each line of `data.columns` that it proposes."""

    def run(content):
        said = None
        for _ in range(3):
            try:
                return read(content, said)
            except Question as asked:
                said = proposed(str(asked))

    return run


TARGETS = [indices, answered(catch), foreign, *map(answered, (index, lengths, composition, effort))]


def one(content):
    with contextlib.suppress(SedarError):
        TARGETS[content[0] % len(TARGETS) if content else 0](content[1:])


if __name__ == "__main__":
    tables = [form if isinstance(form, bytes) else form.encode() for form in FORMS.values()]
    tables += [
        file.read_bytes()[:400] for file in sorted((Path(__file__).parent / "inputs/faults").glob("*/*"))
    ]
    tables.append(b"year,Hook (t),cv,Net (1000 lb),Total\n2000,1,0.1,2,1907\n2001,0,,0,0")
    seeds = [bytes([kind]) + table for table in tables for kind in range(len(TARGETS)) if kind != 2]
    seeds += [
        b"\2" + content for content in (*FOREIGN.values(), FOREIGN[".dat"] + b"\n====\n" + FOREIGN[".prm"])
    ]
    Path(sys.argv[1]).mkdir(exist_ok=True)
    for number, seed in enumerate(seeds):
        Path(sys.argv[1], f"seed-{number}").write_bytes(seed)
    atheris.Setup(sys.argv, one)
    atheris.Fuzz()
