import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from suikei.methods.japanese_share import japanese_share
from support import ROOT

AGES = np.arange(15, 50)


@pytest.mark.parametrize(
    ("curve", "column"), [("five_year", "model_5_years"), ("ten_year", "model_10_years")]
)
def test_both_curves_of_c_reproduce_the_papers_table_2(curve, column):
    table = pd.read_csv(ROOT / "resources/ipss2006_table2_japanese_share_of_births.csv")
    printed = table[column].to_numpy()[:35]
    assert_allclose(japanese_share(AGES, curve), printed, atol=0.0005)
    assert_allclose(japanese_share(AGES, curve, printed / 2), printed / 2, atol=0.0001)
