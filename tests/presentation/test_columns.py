from exdate.presentation.columns import Column, shown_columns
from exdate.results import OpenInterest

NO_MEMBER = OpenInterest(None, "15JUN22 AGL PHY", long=5, short=5, net=0)
OF_A_MEMBER = OpenInterest("M1", "15JUN22 AGL PHY", long=5, short=2, net=3)


def shown(columns, rows):
    return {column.heading: values for column, values in shown_columns(columns, rows)}


def test_a_column_is_headed_by_its_fields_name_unless_it_is_given_a_heading():
    assert Column("clearing_member").heading == "Clearing member"
    assert Column("ldt", "LDT").heading == "LDT"


def test_a_new_heading_also_replaces_the_short_one():
    column = Column("counterparty", short_heading="With").headed("Other side")
    assert (column.heading, column.short_heading) == ("Other side", None)


def test_an_optional_column_is_hidden_only_while_no_row_has_a_value():
    columns = [Column("member").optional()]
    assert shown(columns, [NO_MEMBER]) == {}
    assert shown(columns, [NO_MEMBER, OF_A_MEMBER]) == {"Member": [None, "M1"]}


def test_zero_is_a_value():
    assert shown([Column("net").optional()], [NO_MEMBER]) == {"Net": [0]}


def test_an_ordinary_column_stays_while_it_is_empty():
    assert shown([Column("member")], [NO_MEMBER]) == {"Member": [None]}


def test_a_column_can_work_its_value_out():
    gross = Column("gross", read=lambda row: row.long + row.short)
    assert shown([gross], [NO_MEMBER, OF_A_MEMBER]) == {"Gross": [10, 7]}
