"""The fitted weights that ship with offtopic; README.md is their model card."""
