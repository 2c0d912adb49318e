import builtins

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
        Typesetter({}).pdf(tag.format(secret.as_uri()), [])


def test_without_pango_the_error_says_what_to_install(monkeypatch):
    real_import = builtins.__import__

    def failing_import(name, *arguments):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real_import(name, *arguments)

    monkeypatch.setattr(builtins, "__import__", failing_import)
    with pytest.raises(InputError, match="apt install libpango"):
        load_weasyprint()
