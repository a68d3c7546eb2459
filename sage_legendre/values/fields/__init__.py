"""Class field theory on formulas: the Artin map, and the number fields of CM values."""
