"""What a reader is told of a gap that tours have widened."""

NARROW_GAP = 0.01


def tours_caveat(gap: float, allowed_tours: bool) -> str | None:
    """Routes of many stops are too many to bound closely, however good the plan is."""
    if allowed_tours and gap > NARROW_GAP:
        return "With tours the proof is weaker, so the gap need not mean that a better plan exists."
    return None
