import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from blockshop.algorithms.balancing import even_split, steinitz_order


@st.composite
def matrices(draw):
    """Few distinct rows make for ties and dependent columns, and long runs of one row for a bad first order."""
    entries = draw(st.integers(1, 6))
    row = st.lists(st.integers(0, draw(st.sampled_from([1, 9, 10**9]))), min_size=entries, max_size=entries)
    runs = draw(st.lists(st.tuples(row, st.integers(1, 40)), min_size=1, max_size=12))
    return np.array([values for values, copies in runs for _ in range(copies)])


@given(matrices())
def test_no_prefix_sum_exceeds_the_dimension_times_the_longest_vector(matrix):
    vectors = matrix * len(matrix) - matrix.sum(axis=0)
    order = steinitz_order(vectors.astype(float))
    assert sorted(order) == list(range(len(vectors)))
    assert abs(vectors[order].cumsum(axis=0)).max() <= vectors.shape[1] * abs(vectors).max() * 1.001


@given(matrices())
def test_a_split_nearly_halves_every_entry(matrix):
    item, entry = matrix.nonzero()
    side = even_split(item, entry, matrix[item, entry].astype(float), *matrix.shape)
    assert abs(side @ matrix - matrix.sum(axis=0) / 2).max() <= matrix.shape[1] * matrix.max() / 2 * 1.001
