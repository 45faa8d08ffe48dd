"""The `opsbond example` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from opsbond.commands.console import BAD_INPUT, AsJson, Out, System, Units, fail
from opsbond.commands.run import run

if TYPE_CHECKING:
    from opsbond.validation.specimen import Specimen


def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example to write to NAME.toml.")] = None,
    also_run: Annotated[bool, typer.Option("--run", help="Also run the example.")] = False,
    out: Out = None,
    as_json: AsJson = False,
    units: Units = System.si,
) -> None:
    """List the bundled cases, or write one out to edit."""
    from opsbond.materials.description import suggestion
    from opsbond.validation import EXAMPLES

    if (out or as_json) and not also_run:
        fail("--out and --json are for the results of a run; add --run", BAD_INPUT)
    if units != System.si and not also_run:
        fail("--units is for the results of a run; add --run", BAD_INPUT)
    if name is None:
        if also_run:
            fail("--run needs the NAME of an example; `opsbond example` lists them", BAD_INPUT)
        print("\n".join(f"{specimen.name:<19}{specimen.title}" for specimen in EXAMPLES.values()))
        return
    specimen = EXAMPLES.get(name.lower().removesuffix(".toml"))
    if specimen is None:
        fail(f"there is no example '{name}'; {suggestion(name, list(EXAMPLES))}", BAD_INPUT)
    files = write_example(specimen)
    if not as_json:
        print(f"Wrote {', '.join(map(str, files))}")
    if also_run:
        run(files[0], out, as_json, units=units)


def write_example(specimen: "Specimen") -> list[Path]:
    """Write its files in the current folder, and return them with the case file first. It replaces no file."""
    from opsbond.fem.results import atomic

    case = Path(f"{specimen.name}.toml")
    texts = {case: specimen.text} | {Path(name): text for name, text in specimen.other_files}
    try:
        for file, text in texts.items():
            if file.exists() and file.read_text(encoding="utf-8", errors="replace") != text:
                fail(f"{file} already exists, with changes; use `opsbond run {case}`, or rename it first", BAD_INPUT)
        for file, text in texts.items():
            if not file.exists():
                atomic.write(file, text.encode())
    except OSError as error:
        fail(f"cannot write {file}: {error.strerror}; go to a folder you can write to", BAD_INPUT)
    return list(texts)
