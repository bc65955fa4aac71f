"""The two commands, and what they print."""

from sedar.report.terminal import plain_console, show_panel, show_path
from sedar.runtime.progress import Progress
from sedar.runtime.project import located
from sedar.standards.formatting import number


def run_and_show(command: str, words: list[str], progress: Progress) -> None:
    console = plain_console()
    if command == "evaluate":
        from sedar.procedures.evaluate import evaluate

        evaluated = evaluate(words[0], words[1:], progress)
        show_panel(console, next(evaluated.tables()).shown()["panels"][0])
        lines, folder = evaluated.in_words(), evaluated.folder
    else:
        from sedar.procedures.interim import interim

        first = words.pop(0) if words and ("=" not in words[0] or located(words[0]).is_dir()) else None
        found = interim(first, None, words, progress)
        lines = [f"{step} ({how}): {number(value, 4)}" for step, how, value in found.steps.to_numpy()]
        lines = lines[:-1] if found.catch is not None else lines  # The ABC follows, in words.
        lines += ["", found.in_words(), *(f"Caution: {text}" for text in found.cautions)]
        lines += [f"Note: {text}" for text in found.notes]
        folder = found.folder
    console.print(*lines, sep="\n")
    assert folder
    show_path(console, folder, "report")
