"""Refusing, at once, a bound that no run could exhaust."""

from cat.errors import LimitExceeded
from cat.worlds import Worlds, embeddings_into
from presheaf.laws.guard import is_ours
from presheaf.laws.plan import Plan
from presheaf.presheaf import Presheaf
from presheaf.product import Product

MAX_WORLDS = 10_000
MAX_EMBEDDINGS = 200_000
"""Into the largest world, for the laws that range over embeddings."""
MAX_NODES = 12
"""Of one sort."""
MAX_NODES_OWN_BASE = 6
"""Of one sort, where isomorphism is decided by trying every renumbering."""
MAX_FACTORS = 4
"""In one type."""


def require_within_reach(plan: Plan) -> None:
    base = plan.monad.base
    bound = f"the bound {'×'.join(map(str, plan.bound))} is out of reach"
    most = MAX_NODES if is_ours(base) and type(base) is not Worlds else MAX_NODES_OWN_BASE
    if max(plan.bound) > most:
        raise LimitExceeded(f"{bound}: a world may have {most} nodes of a sort at most")
    if (worlds := plan.worlds) > MAX_WORLDS:
        raise LimitExceeded(f"{bound}: it has {worlds:,} worlds, and the limit is {MAX_WORLDS:,}")
    embeddings = embeddings_into(plan.bound)
    if embeddings > MAX_EMBEDDINGS and any(plan.law(name).arrows for name in plan.laws):
        raise LimitExceeded(
            f"{bound}: its largest world has {embeddings:,} embeddings into it, and the limit is "
            f"{MAX_EMBEDDINGS:,}; choose laws that need none with --law"
        )
    for X in plan.types:
        if _factors(X) > MAX_FACTORS:
            raise LimitExceeded(f"the type {X} is out of reach: the limit is {MAX_FACTORS} factors")


def _factors(X: Presheaf) -> int:
    return sum(map(_factors, X.factors)) if isinstance(X, Product) else 1
