"""From a year's ABC to the annual catch limit, and to each sector's limit and target."""

from sedar.config.management import Management
from sedar.standards.advice import AdviceYear, SectorLimits


def with_acls(year: AdviceYear, management: Management) -> AdviceYear:
    """A buffer over 1 counts as 1, since no limit may be above the one that it comes from."""
    if not (management.sectors or management.acl_buffer):
        return year
    acl_buffer = min(management.acl_buffer or 1.0, 1.0)
    ofl_landings = year.ofl if year.ofl_landings is None else year.ofl_landings
    abc_landings = year.abc if year.abc_landings is None else year.abc_landings
    sectors = {}
    for name, sector in management.sectors.items():
        limits = sectors[name] = SectorLimits(share=sector.share, ofl=sector.share * ofl_landings)
        if abc_landings is not None:
            # sector ACL = share × ACL buffer × the landings within the ABC;  target = ACT buffer × ACL
            limits.abc = sector.share * abc_landings
            limits.acl = acl_buffer * limits.abc
            limits.act = min(sector.act_buffer, 1.0) * limits.acl if sector.act_buffer else None
    acl = None if year.abc is None else acl_buffer * year.abc
    return year.model_copy(update={"acl": acl, "sectors": sectors})
