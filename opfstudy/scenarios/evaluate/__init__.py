"""`evaluate`: what given control vectors truly cost, and which limits they break."""
