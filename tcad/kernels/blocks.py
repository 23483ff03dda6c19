"""3-vectors and 3x3 blocks as tuples, real or complex, which the compiler keeps in registers."""

from typing import Any, TypeAlias

from tcad.kernels.jit import kernel

Triple: TypeAlias = tuple[Any, Any, Any]
Block: TypeAlias = tuple[Triple, Triple, Triple]

SMALL, TINY = 1e-60, 1e-200


@kernel
def plus(u: Triple, v: Triple) -> Triple:
    return u[0] + v[0], u[1] + v[1], u[2] + v[2]


@kernel
def minus(u: Triple, v: Triple) -> Triple:
    return u[0] - v[0], u[1] - v[1], u[2] - v[2]


@kernel
def scaled(u: Triple, factor: Any) -> Triple:
    return u[0] * factor, u[1] * factor, u[2] * factor


@kernel
def dot(u: Triple, v: Triple) -> Any:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@kernel
def cross(u: Triple, v: Triple) -> Triple:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@kernel
def adjugate(block: Block) -> tuple[Block, Any]:
    """A block and a factor whose product is the inverse. Cofactors need no scaling of the rows and no pivoting.

    The caller may apply the factor last, so that nothing waits for the division. Where a product could underflow
    before that, the block is the inverse itself.
    """
    first, second, third = block
    a, b, c = cross(second, third), cross(third, first), cross(first, second)
    determinant = dot(first, a)
    if magnitude(determinant) < SMALL:
        if magnitude(determinant) < TINY:  # both carriers are so scarce that the product of their rows underflows
            by_second, by_third = 1.0 / magnitude(second[1]), 1.0 / magnitude(third[2])
            a = cross(scaled(second, by_second), scaled(third, by_third))
            b, c = scaled(scaled(b, by_third), by_second), scaled(scaled(c, by_second), by_third)
        scale = reciprocal(dot(first, a))
        a, b, c, determinant = scaled(a, scale), scaled(b, scale), scaled(c, scale), type(determinant)(1.0)
    return ((a[0], b[0], c[0]), (a[1], b[1], c[1]), (a[2], b[2], c[2])), reciprocal(determinant)


@kernel
def magnitude(z: Any) -> float:
    """Within a factor of 1.5 of abs(z), and much cheaper for a complex number."""
    return abs(z.real) + abs(z.imag)


@kernel
def reciprocal(z: Any) -> Any:
    """1 / z. Numba's complex division raises on zero, which a kernel may not."""
    if isinstance(z, complex):
        scale = 1.0 / magnitude(z)
        real, imaginary = z.real * scale, z.imag * scale
        return complex(real, -imaginary) * (scale / (real * real + imaginary * imaginary))
    return 1.0 / z


@kernel
def triple_at(table: Any, row: int, i: int) -> Triple:
    return table[row, i], table[row + 1, i], table[row + 2, i]


@kernel
def read_triple(memory: Any, i: int, at: int) -> Triple:
    return memory[i, at], memory[i, at + 1], memory[i, at + 2]


@kernel
def write_triple(memory: Any, i: int, at: int, v: Triple) -> None:
    memory[i, at], memory[i, at + 1], memory[i, at + 2] = v


@kernel
def write_block(memory: Any, i: int, at: int, block: Block) -> None:
    write_triple(memory, i, at, block[0])
    write_triple(memory, i, at + 3, block[1])
    write_triple(memory, i, at + 6, block[2])
