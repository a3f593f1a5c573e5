"""Bringing each member's database up to date, on local cores or on a Dask cluster."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any

from leeside.coupling.lift import kept_vessel
from leeside.coupling.vessel_file import VesselBuild, holds_hull
from leeside.errors import held_warnings
from leeside.hydro_db.contents import Contents
from leeside.planning.fleet.members import Member
from leeside.planning.study.runners import cluster_client
from leeside.progress import Progress


def build_members(
    members: Sequence[Member], overrides: Sequence[str], scheduler: str | None, progress: Progress
) -> None:
    """Here, one hull at a time shares its frequencies among the cores. On a cluster each worker takes a hull.

    A member that fails keeps its fault, and has no database.
    """
    stale = _out_of_date(members, overrides)
    with ExitStack() as stack:
        futures: dict[Any, Member] = {}
        client = stack.enter_context(cluster_client(scheduler)) if scheduler is not None and stale else None
        for member, build in stale.items():
            with member.outcome.recording():
                if client is None or holds_hull(build.output, build.vessel.hull):  # its solution is most likely here
                    _keep(member, build, build.solver()(store=build.store, progress=member.naming(progress)))
                else:
                    futures[client.submit(_solved, build.solver(), pure=False)] = member
        if futures:
            _gather(futures, stale, progress)


def _out_of_date(members: Sequence[Member], overrides: Sequence[str]) -> dict[Member, VesselBuild]:
    stale = {}
    for member in (each for each in members if not each.is_finished_database and each.outcome.fault is None):
        with member.outcome.recording():
            own = [*member.choosing(), *overrides]
            build = VesselBuild(member.file, kept_vessel(member.file, own), own)
            if build.finished() is None:
                stale[member] = build
            else:
                member.database = build.output
    return stale


def _solved(solver: Callable[[], tuple[Contents, list[str]]]) -> tuple[Contents, list[str]]:
    with held_warnings():
        return solver()


def _gather(futures: dict[Any, Member], builds: dict[Member, VesselBuild], progress: Progress) -> None:
    """Each is written as it arrives, so an interrupted run loses only those that are under way."""
    from distributed import as_completed

    total = len(futures)
    progress("Vessels on the cluster", 0, total)
    for future in as_completed(list(futures), loop=next(iter(futures)).client.loop):
        member = futures.pop(future)
        with member.outcome.recording():
            _keep(member, builds[member], future.result())
        progress("Vessels on the cluster", total - len(futures), total)


def _keep(member: Member, build: VesselBuild, solved: tuple[Contents, list[str]]) -> None:
    build.write(*solved)
    member.database, member.was_built = build.output, True
