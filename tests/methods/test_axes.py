import numpy as np

from suikei.methods import axes


def test_the_names_of_the_axes_serve_with_time_in_front():
    shape = (7, 2, 3, 4, 5)
    assert [shape[i] for i in (axes.NATIONALITY, axes.SEX, axes.AGE, axes.REGION)] == [2, 3, 4, 5]
    assert [["m", "f"][i] for i in (axes.MALE, axes.FEMALE)] == ["m", "f"]
    assert [["j", "f"][i] for i in (axes.JAPANESE, axes.FOREIGN)] == ["j", "f"]
    assert ["total"][axes.JAPANESE] == ["total"][axes.FOREIGN]
    assert ([0, 1, 2][axes.NEWBORN], [0, 1, 2][axes.OLDER]) == ([0], [1, 2])


def test_ageing_empties_the_first_group_and_merges_the_last_two():
    people, out = np.array([[1, 10], [2, 20], [3, 30], [5, 50.0]]), np.ones((4, 2))
    axes.aged(people, out)
    assert axes.aged(people).tolist() == out.tolist() == [[0, 0], [1, 10], [2, 20], [8, 80]]


def test_the_nation_is_one_region():
    assert axes.nation(np.array([[1, 2, 4], [8, 16, 32.0]])).tolist() == [[7], [56]]
