"""Polars from a wind tunnel or from another program, read from any table with named columns."""
