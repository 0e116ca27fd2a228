"""What PyInstaller cannot find by reading our Python: imports in compiled code, and data files."""

from importlib.util import find_spec

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

# Every instruction set, since the bundle may run on another processor.
hiddenimports = [*collect_submodules("brils._core"), "brils.capi"]
if find_spec("matplotlib"):  # which loads these by the ending of a file
    hiddenimports += [f"matplotlib.backends.backend_{name}" for name in ("agg", "pdf", "svg")]
datas = collect_data_files("brils", includes=["**/*.csv", "**/*.toml", "report/page.*"])
