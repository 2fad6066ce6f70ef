"""A hint for short loops, which the compiler would vectorise only from four whole vectors on."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic


def _distinct(module: Any, *operands: Any) -> Any:
    """A node that starts with itself, as LLVM wants a loop's."""
    node = module.add_metadata([f"loop {len(module.metadata)}"])
    node.operands = (node, *operands)
    return node


class _AccessGroup(ir.values.MDValue):
    """An empty node that equals no other."""

    def descr(self, text: list[str]) -> None:
        text.append("distinct !{}\n")


def _side_by_side(_typing: Any) -> Any:
    """The first statement of a loop whose rounds share nothing that they write. It may hold no `expanded` call."""

    def generate(_context: Any, builder: Any, _signature: Any, _arguments: Any) -> None:
        module, blocks = builder.module, builder.function.blocks
        earlier = {id(instruction) for block in blocks for instruction in block.instructions}

        def branch(target: Any) -> Any:
            jump = ir.IRBuilder.branch(builder, target)
            if target.is_terminated:  # so this is the way back to the loop's head
                del builder.branch
                group = _AccessGroup(module, [], name=str(len(module.metadata)))
                for instruction in (each for block in blocks for each in block.instructions):
                    if id(instruction) not in earlier and instruction.opname in ("load", "store", "call"):
                        instruction.set_metadata("llvm.access.group", group)
                hints = ["llvm.loop.interleave.count", ir.IntType(32)(1)], ["llvm.loop.parallel_accesses", group]
                jump.set_metadata("llvm.loop", _distinct(module, *map(module.add_metadata, hints)))
            return jump

        builder.branch = branch

    return types.void(), generate


side_by_side: Any = intrinsic(_side_by_side)
