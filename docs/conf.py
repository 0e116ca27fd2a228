"""Settings for Sphinx, which builds the manual as a site."""

import brils

project, release = "brils", brils.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_click"]
html_theme, html_title, html_show_copyright = "furo", "brils", False
myst_heading_anchors = 3
default_role = "code"  # backticks in a docstring mean what they do in Markdown
smartquotes = False  # which would turn --flag into a dash
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"
napoleon_use_ivar = True
