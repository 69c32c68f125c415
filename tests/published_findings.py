"""Reads the analysis by its labels, as a reader of the workbook would."""

import pandas as pd


def published(findings, name, sex="female", nationality="total"):
    table = findings.tables[name]
    heads = [tuple(value for _, value in column) for column in table.columns]
    return pd.DataFrame(
        table.values[nationality, sex],
        index=[value for _, value in table.rows],
        columns=pd.Index([head if len(head) > 1 else head[0] for head in heads]),
    )


def summary(findings):
    """By measure, then region."""
    figures = {}
    for measure, region, value in findings.summary:
        assert region not in figures.setdefault(measure, {})
        figures[measure][region] = value
    return figures


def kinds(findings, name):
    """The kinds of a table's labels, by which the workbook words them: rows, then heads."""
    table = findings.tables[name]
    heads = {tuple(kind for kind, _ in column) for column in table.columns}
    return {kind for kind, _ in table.rows}, heads
