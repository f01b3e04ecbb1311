from tests.promises.surface import RECORD, surface


def test_nothing_public_is_removed_or_changed_and_all_that_is_new_is_recorded():
    recorded, found = set(RECORD.read_text().splitlines()), surface()
    assert sorted(recorded - found) == [], "a released program may depend on these"
    assert sorted(found - recorded) == [], "record these: python -m tests.promises.surface"
