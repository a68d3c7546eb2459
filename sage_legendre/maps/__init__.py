"""The map h between two curves, and the morphism class."""
