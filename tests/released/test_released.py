"""Reports of a made-up grid, signed by past releases. Every later release must pass them.

Never make one again to get this passing. If a method's plans have changed, raise its version.
"""

from pathlib import Path

import pytest

import cothrom


@pytest.mark.parametrize("release", ["0.1.0"])
def test_an_old_report_verifies_and_is_scored_again(release):
    pdf = Path(__file__).with_name(f"grid-{release}.pdf")
    assert cothrom.verify(pdf, trust=pdf.with_suffix(".crt"))
    result = cothrom.reproduce(pdf, all_runs=True)
    assert result.difference is None
    assert any(line.startswith("Every figure") for line in result.checked)
    assert result.reproduced or f"cothrom {release} made them" in " ".join(result.not_checked)
