"""What an ensemble's run records of its members, whose own folders lie inside its folder."""

from pydantic import BaseModel, Field

from sedar.results.pool import PooledRun

MEMBERS = "members"  # the folder


class MemberRecord(PooledRun):
    estimates: dict[str, dict[str, float | None]] = Field({})  # of the status ratios: median, lower and upper
    ofl: float | None = None  # its own, in the unit of its advice
    sha256: str = ""  # of its result.json. Empty if it has no folder


class Ensemble(BaseModel):
    members: list[MemberRecord]
    lead: str  # the member in whose terms F and biomass are given
    weight_lost: float  # that of the members left out of the status
