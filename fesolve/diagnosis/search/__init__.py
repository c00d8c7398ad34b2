"""The search for the cracks that explain some evidence best, their intervals, and the verdict.

Start at `minima.py`, which searches, and `verdict.py`, which judges what it finds. These words recur:

    evidence  The measurements, with the model that predicts them.
    set       Some cracks that are in the shaft together. A batch is many sets, solved in one call.
    table     The predictions for one crack over a grid of places, depths and angles.
    whitened  Multiplied by W, with WᵀW the inverse of the covariance, so that Σ squares is χ².
    misfit    χ².
    price     What is added to χ² for each assumption, so that the simpler explanation wins a tie.
    score     The misfit plus all prices. The least wins.
    view      One way to read a measurement that is ambiguous.
    answer    One explanation of the evidence: a set of cracks, a view, and any other cause.
    finding   An answer with its 95 % intervals.
"""
