"""Where the tests find their files."""

from pathlib import Path

DATA = Path(__file__).with_name("data")
ROOT = DATA.parents[1]
