"""The policies, one a module. A module added here is found by its `POLICY`."""

import importlib
import pkgutil

from reliability_core.policies.policy import Policy

_found = (importlib.import_module(f"{__name__}.{module.name}").POLICY for module in pkgutil.iter_modules(__path__))
POLICIES: dict[str, Policy] = {policy.name: policy for policy in sorted(_found, key=lambda policy: policy.rank)}
