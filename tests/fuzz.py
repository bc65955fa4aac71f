"""Fuzzes the reader, the importers and a stock's YAML. Anything but a `SedarError` is a fault.

pip install atheris
python tests/fuzz.py CORPUS_DIR -max_total_time=300
"""

import contextlib
import random
import re
import sys
import tempfile
from functools import partial
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["sedar"]):
    import sedar
    from sedar.config.load import load
    from sedar.errors import SedarError
    from sedar.importers import convert_words
    from sedar.importers.stock_synthesis import whole_model
    from sedar.importers.words import Words
    from sedar.inputs.dataset import read_dataset
    from sedar.inputs.files import InputFile
    from sedar.inputs.questions import Question
    from sedar.models import registry

sys.path.insert(0, str(Path(__file__).parent / "inputs"))

from reading import ages, amounts, composition, effort, index, lengths, proposed, releases
from reading import fleets as catch
from test_forms import FORMS, indices
from test_pasted_lines import KINDS

FOLDER = Path(__file__).parent / "foreign"
FOREIGN = {file.suffix: file.read_bytes() for file in sorted(FOLDER.iterdir()) if file.is_file()}
SYNTHESIS = ("starter.ss", "tiny.dat", "tiny.ctl", "forecast.ss")
JOINT = b"\n====\n"  # between the files of one model
ODD = b"|0|-1|1|2|3|4|5|7|0.5|24|-999|-9999|1e300|1e-300".split(b"|")
ODD_IN_YAML = [
    *ODD,
    *b"null|[]|{}|''|yes|.inf|.nan|2001-02-03|[1, a]|{1: 2}|${stock}|???|a\\b".split(b"|"),
]
PROJECT = tempfile.TemporaryDirectory()
EXAMPLES = ("catchatage", "catchfree", "lbspr", "meanlength", "production", "ssra")


def words(content, name="f"):
    return Words.of(InputFile("convert", name, content))


def foreign(content):
    if JOINT in content:
        data, _, parameters = content.partition(JOINT)
        convert_words(words(data, "f.dat"), lambda: words(parameters))
    else:
        convert_words(words(content), lambda: words(FOREIGN[".prm"]))


def synthesis(content):
    files = dict(zip(SYNTHESIS, content.split(JOINT), strict=False))

    def named(*names):
        for name in names:
            if name in files:
                return words(files[name], name)
        raise SedarError("no such file")

    whole_model.convert(named("starter.ss"), named, None)


def own_stock(content):
    """Its stock file and its data file, beside the tables of the examples."""
    with contextlib.chdir(PROJECT.name):
        for group, text in zip(("stock", "data"), content.partition(JOINT)[::2], strict=True):
            Path(f"conf/{group}/own.yaml").write_bytes(text)
        read_dataset(load(["stock=own"], registry.schema_of))


def answered(read):
    """The reader, run again with the line that it offers, or its first choices."""

    def run(content):
        said = None
        for _ in range(3):
            try:
                return read(content, said)
            except Question as asked:
                said = proposed(str(asked))

    return run


READERS = [catch, index, lengths, composition, ages, effort, releases, partial(amounts, "discards")]
TARGETS = [foreign, synthesis, own_stock, indices, *map(answered, READERS)]


def one(content):
    with contextlib.suppress(SedarError):
        TARGETS[content[0] % len(TARGETS) if content else 0](content[1:])


def mutated(content, most, seed):
    """Most changes of bytes only spoil a value, so half of the time whole values are changed instead."""
    rng = random.Random(seed)
    is_yaml = bool(content) and TARGETS[content[0] % len(TARGETS)] is own_stock
    pieces = re.split(rb"(?<=: )([^,{}\n]+|{.*})" if is_yaml else rb"(-?[0-9][0-9.]*)", content[1:])
    if len(pieces) < 3 or rng.random() < 0.5:
        return atheris.Mutate(content, most)
    for _ in range(rng.randint(1, 3)):
        pieces[rng.randrange(1, len(pieces), 2)] = rng.choice(ODD_IN_YAML if is_yaml else ODD)
    return (content[:1] + b"".join(pieces))[:most]


def seeds():
    tables = [form if isinstance(form, bytes) else form.encode() for form in FORMS.values()]
    tables += [
        file.read_bytes()[:400] for file in sorted((Path(__file__).parent / "inputs/faults").glob("*/*"))
    ]
    tables += [
        table(random.Random(seed))[0][:400].encode() for _, table in KINDS.values() for seed in range(8)
    ]
    tables.append(b"year,Hook (t),cv,Net (1000 lb),Total\n2000,1,0.1,2,1907\n2001,0,,0,0")
    tables.append(b"year,area,released,mean weight (kg)\n2000,E,1,0.1\n2000,W,2,3\n2001,E,4,1\n2001,W,2,3")
    yield from (bytes([kind]) + table for table in tables for kind in range(3, len(TARGETS)))
    yield from (b"\0" + content for content in (*FOREIGN.values(), FOREIGN[".dat"] + JOINT + FOREIGN[".prm"]))
    yield b"\1" + JOINT.join((FOLDER / "two_fleets" / name).read_bytes() for name in SYNTHESIS)
    for model in EXAMPLES:
        files = (Path(PROJECT.name, f"conf/{group}/{model}.yaml") for group in ("stock", "data"))
        yield b"\2" + JOINT.join(re.sub(rb"(?m) *#.*", b"", file.read_bytes()) for file in files)


if __name__ == "__main__":
    with contextlib.chdir(PROJECT.name):
        for model in EXAMPLES:
            sedar.init(model, model)
    corpus = Path(sys.argv[1])
    if not corpus.exists():
        corpus.mkdir()
        for number, seed in enumerate(seeds()):
            (corpus / f"seed-{number}").write_bytes(seed)
    atheris.Setup(sys.argv, one, custom_mutator=mutated)
    atheris.Fuzz()
