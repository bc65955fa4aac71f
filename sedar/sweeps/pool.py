"""Pools the finished runs of a sweep, from their folders."""

from collections.abc import Sequence

from sedar.results.comparison import Member
from sedar.results.pool import Pool
from sedar.runtime import xla
from sedar.runtime.progress import Progress
from sedar.sweeps.plan import Plan


def pool_runs(planned: Plan, members: Sequence[Member], progress: Progress) -> Pool:
    with progress.stage("pool", "Pooling the runs"):
        xla.configure()
        from sedar.ensemble.pooling import PoolCandidate, pool
        from sedar.ensemble.stored_runs import as_fitted

        candidates = []
        for job, member, weight in zip(planned.jobs, members, planned.weights, strict=True):
            fitted = as_fitted(member.result, *job.inputs) if member.result and job.inputs else None
            why_not = "it is itself a pool" if member.result and member.result.run.ensemble else ""
            label = f"{member.number}: {member.label()}"
            candidates.append(
                PoolCandidate(str(job.number), label, weight, fitted, why_not if fitted else "it failed")
            )
        with xla.one_blas_thread():
            return pool(candidates)
