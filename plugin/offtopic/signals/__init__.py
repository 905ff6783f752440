"""Private: the kinds of evidence that the fused verdict weighs."""
