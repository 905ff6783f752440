"""Private: fitting the weights, and measuring them."""
