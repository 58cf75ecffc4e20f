"""The functions that Python callers and the browser app use, over the same work as the commands."""

from airfoil_opt.api import drawings as drawings  # which registers them
