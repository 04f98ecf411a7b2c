"""How much: the curves that are drawn, and the shares and gaps that are printed."""
