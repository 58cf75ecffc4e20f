"""The polars of several airfoils, written for wing and rotor programs."""
