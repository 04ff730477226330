"""The bound for fewer trucks than DCs, where every plan falls apart into small islands."""
