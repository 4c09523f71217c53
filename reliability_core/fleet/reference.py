"""Hand a named tuple of arrays from step to step as one address.

numba passes a tuple as all the fields of all its arrays: over a hundred arguments for a `Layout`, at every call.
Those are slow to compile.
"""

import zlib
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        # The name goes into each step's symbol, which must differ where the fields do.
        super().__init__(f"&{target.instance_class.__name__}{zlib.crc32(str(target).encode())}")

    @property
    def key(self) -> Any:
        return self.target


@register_model(_Reference)
class _Address(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.target[kind.target.fields.index(name)]


@lower_getattr_generic(_Reference)
def _field(context: Any, builder: Any, kind: _Reference, address: Any, name: str) -> Any:
    place = kind.target.fields.index(name)
    value = builder.load(cgutils.gep_inbounds(builder, address, 0, place))
    return impl_ret_borrowed(context, builder, kind.target[place], value)


@intrinsic
def by_reference(_: Any, target: Any) -> Any:
    """In a kernel: a stand-in for this argument, with the same fields, that is good until the kernel returns."""
    return _Reference(target)(target), lambda _, builder, __, given: cgutils.alloca_once_value(builder, given[0])
