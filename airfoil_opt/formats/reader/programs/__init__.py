"""The formats of particular programs, where a plain table would misread them."""
