"""The objective, the limits and the penalty, and the assessment of one airfoil by them."""
