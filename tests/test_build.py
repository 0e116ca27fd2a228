"""What setup.py asks for, with nothing translated or compiled."""

import re
import runpy
import shutil
from unittest.mock import patch

import pytest
from places import ROOT

pytestmark = pytest.mark.skipif(not (ROOT / "setup.py").exists(), reason="needs the sources")


@pytest.fixture
def settings_for(tmp_path, monkeypatch):
    for folder, name in (".", "README.md"), ("brils", "capi.pxd"):
        (tmp_path / folder).mkdir(exist_ok=True)
        shutil.copy(ROOT / folder / name, tmp_path / folder)
    shutil.copytree(ROOT / "src", tmp_path / "src")
    monkeypatch.chdir(tmp_path)

    def settings_for(platform):
        with (
            patch("Cython.Build.cythonize", lambda modules, **_: modules),
            patch("setuptools.setup") as setup,
            patch("sysconfig.get_platform", lambda: platform),
        ):
            runpy.run_path(str(ROOT / "setup.py"))
        return setup.call_args.kwargs

    return settings_for


def test_a_universal_build_has_the_wide_kernels_in_its_x86_half_alone(settings_for):
    modules = settings_for("macosx-10.9-universal2")["ext_modules"]
    flags = {module.name: " ".join(module.extra_compile_args) for module in modules}
    assert "-Xarch_x86_64 -mavx2 -Xarch_x86_64 -DBRILS_AVX2" in flags["brils._core.avx2_16"]
    assert "-Xarch_x86_64 -DBRILS_X86" in flags["brils._core.cpu"]
    assert not re.search("(?<!-Xarch_x86_64) (-mavx|-DBRILS_(AVX|X86))", " ".join(flags.values()))


def test_the_description_has_no_relative_link(settings_for):
    text = settings_for("linux-x86_64")["long_description"]
    assert not re.search(r"!\[|\]\((?!https:|#)", text)
    assert "The model (`docs/model.md`)" in text
