"""Rules that set a catch from an index. Each is one pure function, for `interim` and `evaluate` alike.

seen      what a rule is given, and what it gives back
simple    Ismooth, the index ratio, Islope, Itarget and the mean catch
ices      rfb, rb and chr
smoother  loess, for Ismooth
applying  finds a rule's function, and adds its buffer
records   from a stock's tables to what a rule sees
"""

from sedar.rules.seen import Ruling, Seen, Step

__all__ = ["Ruling", "Seen", "Step"]
