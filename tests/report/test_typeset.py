import builtins
import subprocess
import sys
from datetime import date

import pytest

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
