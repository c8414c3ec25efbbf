# SPDX-License-Identifier: GPL-2.0
"""Builds the manual on its own. In a kernel tree, the kernel's conf.py does that."""

project = "lvds-serdes"
author = "The lvds-serdes project"
highlight_language = "none"
html_show_copyright = False
html_theme_options = {"page_width": "1100px"}
