import sys
from pathlib import Path

if __name__ == "__main__":
    # `python -m` would import from the working directory, and a colleague's stock folder must not run code.
    # In sedar's own checkout the path stays, since a sweep's workers find the package by it.
    if Path.cwd().resolve() != Path(__file__).resolve().parents[1]:
        sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != Path.cwd().resolve()]
    from sedar.cli import main

    sys.exit(main())
