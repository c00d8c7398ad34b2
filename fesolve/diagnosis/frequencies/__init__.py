"""Cracks from the shifts of the natural frequencies.

Start at `identify.py`, which has the stages. These words recur:

    shift       1 − cracked/intact, of one natural frequency.
    twin        A reduced beam that gives the shifts of any cracks quickly (`twin.py`).
    row         One line of the measured table.
    column      One of the twin's modes, by its index in an array of shifts.
    family      One mode, or the two planes of a bending mode (`tracked_modes.py`).
    alteration  What is added to the twin's matrices (`alteration.py`).
    change      A function from an amount, such as ln of a stiffness, to an alteration (`changes.py`).
    tuning      The changes that bring the twin to the measured intact frequencies (`tuning.py`).
    doubt       The standard deviation of an amount that is tuned.
    rival       A cause other than a crack, such as a softer bearing (`rivals.py`). A `Tuning` and a
                `Judgement` use the word for their own runners-up.

The words of the search, such as score and price, are in `fesolve.diagnosis.search`.
"""
