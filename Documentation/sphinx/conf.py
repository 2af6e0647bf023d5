# SPDX-License-Identifier: GPL-2.0-only
"""The settings of "make html"."""

project = "opto-drivers"
author = "The opto-drivers project"
html_title = project
html_theme = "furo"
html_show_copyright = False
highlight_language = "none"
# The pages have dashes in options, and quotes in names.
smartquotes = False

extensions = ["sphinx.ext.autodoc", "header_reference", "page_links"]
autodoc_member_order = "bysource"
autodoc_typehints = "none"
