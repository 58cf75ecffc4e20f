"""Polars in the formats of wing and rotor programs."""
