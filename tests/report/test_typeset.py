import builtins
import subprocess
import sys
from datetime import date

import pytest
from support.pages import Pages

from cothrom.errors import InputError
from cothrom.report.typeset import Typesetter, load_weasyprint


@pytest.mark.parametrize(
    "tag",
    ['<link rel="attachment" href="{}">', '<img src="{}">', '<link rel=stylesheet href="{}">'],
)
def test_even_unescaped_markup_cannot_reach_a_local_file(tmp_path, tag):
    secret = tmp_path / "secret.txt"
    secret.write_text("Not for the report")
    with pytest.raises(load_weasyprint().urls.FatalURLFetchingError):
        Typesetter().pdf(tag.format(secret.as_uri()), [], date(2026, 1, 2))


@pytest.mark.parametrize(
    ("platform", "advice"),
    [("linux", "apt install libpango"), ("darwin", "/opt/homebrew/lib"), ("win32", "pacman -S")],
)
def test_without_pango_the_error_says_what_to_install(monkeypatch, platform, advice):
    real_import = builtins.__import__

    def failing_import(name, *arguments):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real_import(name, *arguments)

    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setattr(builtins, "__import__", failing_import)
    with pytest.raises(InputError, match=advice):
        load_weasyprint()


def test_without_harfbuzz_subset_nothing_is_said():
    script = """
import cffi, logging
logging.basicConfig()
real = cffi.FFI.dlopen
def dlopen(self, name, *flags):
    if "subset" in name:
        raise OSError(name)
    return real(self, name, *flags)
cffi.FFI.dlopen = dlopen
from cothrom.report.typeset import load_weasyprint
weasyprint = load_weasyprint()
print(weasyprint.text.ffi.harfbuzz_subset, weasyprint.HTML(string="Text").write_pdf()[:4])
"""
    finished = subprocess.run(
        [sys.executable, "-W", "error", "-c", script], capture_output=True, text=True
    )
    assert (finished.stdout, finished.stderr) == ("None b'%PDF'\n", "")


def test_a_long_path_is_drawn_as_weasyprint_would_draw_it():
    points = "".join(f"L{step * 7 % 40}.5 {step * 3}" for step in range(1, 15))
    path = f'<path d="M1 -2{points}z"/>'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="50" height="50">{path}</svg>'

    def drawn(svg):
        typesetter = Typesetter()
        html = (
            f'<html lang="en"><img alt="A path" src="{typesetter.add_svg("a.svg", svg.encode())}">'
        )
        page = Pages(typesetter.pdf(html, [], date(2026, 1, 2))).reader.pages[0]
        return [
            (list(map(float, at)), step)
            for at, step in page.get_contents().operations
            if step in b"mlh"
        ]

    # With a space in it, a path is left to WeasyPrint.
    assert drawn(svg) == drawn(svg.replace("M1", "M 1"))
    assert ([18.5, 42.0], b"l") in drawn(svg)
