"""The choice of the next mesh, on errors that follow a law and need no solve."""

import pytest

from tcad.analyses.accuracy.next_mesh import NO_PROGRESS, TOO_LONG, Pass, next_resolution, reason_to_stop
from tcad.device.layout.stripe import Stripe
from tcad.limits import MAX_STRIPE_COLUMNS


def refined(of_mesh, of_columns=None, columns=1, **fields):
    """The passes up to the last. `of_mesh` gives the excess from the scale, and `of_columns` from their number."""
    passes, resolution = [], (1.0, Stripe(columns))
    while resolution:
        scale, stripe = resolution
        passes.append(Pass(scale, stripe, of_mesh(scale) + (of_columns(stripe.columns) if of_columns else 0), **fields))
        resolution = not reason_to_stop(passes) and next_resolution(passes, of_mesh(scale) if of_columns else None)
    return passes


@pytest.mark.parametrize("first", [0.5, 1.5, 15])
def test_a_second_order_error_takes_one_more_pass_and_no_needless_nodes(first):
    passes = refined(lambda scale: first * scale**2)
    assert len(passes) == 1 + (first > 1)
    assert 0.5 <= passes[-1].excess <= 1


def test_a_first_order_error_is_met_too():
    assert refined(lambda scale: 5 * scale)[-1].excess <= 1


def test_an_error_that_does_not_shrink_is_given_up():
    passes = refined(lambda scale: 3)
    assert (len(passes), reason_to_stop(passes)) == (3, NO_PROGRESS)


def test_a_pass_that_would_gain_little_is_not_begun():
    passes = refined(lambda scale: 20 * scale**2, affordable=0.9)
    assert (len(passes), reason_to_stop(passes)) == (1, TOO_LONG)


@pytest.mark.parametrize(("first", "count"), [(3, 2), (20, 1)])
def test_a_long_pass_is_only_repeated_to_meet_the_tolerance(first, count):
    assert len(refined(lambda scale: first * scale**2, affordable=0.5, was_long=True)) == count


@pytest.mark.parametrize(("failed", "count"), [("fine", 2), ("coarse", 3)])
def test_a_failure_is_tried_on_a_finer_mesh_but_not_for_ever(failed, count):
    assert len(refined(lambda scale: 0.1, failed=failed)) == count


def test_an_error_in_the_columns_refines_them_alone():
    last = refined(lambda scale: 0.3 * scale**2, lambda columns: (8 / columns) ** 3, columns=4)[-1]
    assert last.excess <= 1 and last.scale == 1 and last.stripe.columns > 8


def test_the_columns_have_a_limit():
    passes = refined(lambda scale: 0.3 * scale**2, lambda columns: (100 / columns) ** 3, columns=4)
    assert passes[-1].stripe.columns == MAX_STRIPE_COLUMNS and passes[-1].excess > 1


def test_a_near_miss_at_the_limit_of_columns_is_not_solved_again():
    passes = refined(lambda scale: 0.3 * scale**2, lambda columns: (48 / columns) ** 3, columns=4)
    assert [each.stripe.columns for each in passes] == [4, MAX_STRIPE_COLUMNS]
